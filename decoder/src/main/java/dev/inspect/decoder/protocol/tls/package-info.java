/**
 * TLS. {@code TlsReader} finds the records and {@code TlsDecryptor} opens them; {@code
 * HandshakeReader} and {@code Handshake} follow the handshake, for QUIC too.
 */
@NullMarked
package dev.inspect.decoder.protocol.tls;

import org.jspecify.annotations.NullMarked;
