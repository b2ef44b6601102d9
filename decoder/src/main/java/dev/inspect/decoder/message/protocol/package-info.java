/**
 * The protocols that stand alone, one file each. {@code docs/adding-a-protocol.md} shows how to
 * write another.
 */
@NullMarked
package dev.inspect.decoder.message.protocol;

import org.jspecify.annotations.NullMarked;
