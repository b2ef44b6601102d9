/**
 * Bytes and numbers as text, written with no garbage into a {@link
 * dev.inspect.decoder.text.Buffer}. Captured bytes are escaped here and nowhere else.
 */
@NullMarked
package dev.inspect.decoder.text;

import org.jspecify.annotations.NullMarked;
