/**
 * DHCP and DHCPv6. A client with no address broadcasts, and is answered on another flow, so they
 * give no calls: a reply finds its request's time in the run's expectations.
 */
@NullMarked
package dev.inspect.decoder.protocol.dhcp;

import org.jspecify.annotations.NullMarked;
