/**
 * NTP. A client's own timestamps may be random, so offset and delay take the capture's times in
 * their place.
 */
@NullMarked
package dev.inspect.decoder.protocol.ntp;

import org.jspecify.annotations.NullMarked;
