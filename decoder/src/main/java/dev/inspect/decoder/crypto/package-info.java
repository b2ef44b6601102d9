/**
 * From secrets to plaintext: TLS's key derivation and record protection, over the JDK's ciphers. It
 * knows nothing of handshakes or flows, and is loaded only when there is something to open.
 */
@NullMarked
package dev.inspect.decoder.crypto;

import org.jspecify.annotations.NullMarked;
