/**
 * The reverse tunnel. An {@link dev.inspect.relay.tunnel.TunnelAgent} dials a {@link
 * dev.inspect.relay.tunnel.TunnelServer}, which opens an HTTP/2 stream over that TLS link for each
 * of its clients.
 */
@NullMarked
package dev.inspect.relay.tunnel;

import org.jspecify.annotations.NullMarked;
