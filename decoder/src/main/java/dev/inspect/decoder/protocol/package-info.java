/**
 * The application protocols, listed in {@link dev.inspect.decoder.protocol.Protocols}. A small one
 * is a file here, and a larger one a package. {@code docs/adding-a-protocol.md} shows how to write
 * another.
 */
@NullMarked
package dev.inspect.decoder.protocol;

import org.jspecify.annotations.NullMarked;
