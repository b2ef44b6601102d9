/**
 * Reads a record's values by name, for filters and groups. A {@link
 * dev.inspect.decoder.lookup.FieldScope} turns a name into an {@link
 * dev.inspect.decoder.lookup.Accessor}, and gives it one record after another. The names are those
 * of the catalogue, so a new protocol's fields need nothing here, and Wireshark's, which are listed
 * in {@code HeaderNames} and {@code MessageNames} and mean what they mean in Wireshark 4.0.
 */
@NullMarked
package dev.inspect.decoder.lookup;

import org.jspecify.annotations.NullMarked;
