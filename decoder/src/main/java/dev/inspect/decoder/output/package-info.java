/**
 * Records to bytes. A view hands each {@link dev.inspect.decoder.output.Report} to a {@link
 * dev.inspect.decoder.output.Printer}, whose format asks it for named fields, for text or for its
 * payload. Captured bytes are escaped here and nowhere else.
 */
@NullMarked
package dev.inspect.decoder.output;

import org.jspecify.annotations.NullMarked;
