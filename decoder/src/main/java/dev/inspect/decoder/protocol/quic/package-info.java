/**
 * QUIC versions 1 and 2 (RFC 9000, 9001 and 9369). A flow's {@code QuicSession} gives each packet
 * to its {@code QuicConnection}, which has a {@code QuicSender} open it, and passes its frames to
 * the TLS handshake and to {@code QuicStreams}. QUIC libraries are endpoints, which cannot follow a
 * connection from outside.
 */
@NullMarked
package dev.inspect.decoder.protocol.quic;

import org.jspecify.annotations.NullMarked;
