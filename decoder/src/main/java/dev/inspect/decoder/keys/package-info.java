/**
 * The secrets of TLS connections, from key logs (the SSLKEYLOGFILE format) and from a pcapng's own
 * blocks. Parsers ask {@link dev.inspect.decoder.keys.KeySource}; a run owns one {@link
 * dev.inspect.decoder.keys.Keyring}. No secret goes into a record or a message.
 */
@NullMarked
package dev.inspect.decoder.keys;

import org.jspecify.annotations.NullMarked;
