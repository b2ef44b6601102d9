/**
 * Tables of records, for {@code --by} and {@code --every}. A {@link
 * dev.inspect.decoder.group.Grouping} says what is asked; a {@link
 * dev.inspect.decoder.group.GroupTable} keeps a bounded {@link dev.inspect.decoder.group.Tally}
 * under each key; and its rows come out as {@link dev.inspect.decoder.group.GroupRecord}s. The
 * stage that feeds a table knows the records' fields, and nothing here does.
 */
@NullMarked
package dev.inspect.decoder.group;

import org.jspecify.annotations.NullMarked;
