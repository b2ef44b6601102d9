/**
 * Records to bytes. A {@link dev.inspect.decoder.format.Printer} is the sink at the end of a
 * pipeline, and its {@link dev.inspect.decoder.format.Format} asks each record for its fields or
 * its payload. Text for people is in {@code layout}.
 */
@NullMarked
package dev.inspect.decoder.format;

import org.jspecify.annotations.NullMarked;
