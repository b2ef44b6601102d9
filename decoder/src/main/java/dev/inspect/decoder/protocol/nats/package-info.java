/**
 * NATS, as clients speak it and as servers do on routes, gateways and leaf nodes. {@code NatsLink}
 * knows which of those a connection is, as that decides what the words of a {@code Publication}
 * mean.
 */
@NullMarked
package dev.inspect.decoder.protocol.nats;

import org.jspecify.annotations.NullMarked;
