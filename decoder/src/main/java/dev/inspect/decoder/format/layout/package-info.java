/**
 * Records as text for people: lines, columns, colour. {@link
 * dev.inspect.decoder.format.layout.TextFormat} gives each kind of record to its layout, which
 * writes through a {@link dev.inspect.decoder.format.layout.TextWriter}.
 */
@NullMarked
package dev.inspect.decoder.format.layout;

import org.jspecify.annotations.NullMarked;
