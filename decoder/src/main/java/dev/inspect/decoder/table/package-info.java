/** The view of flows: one record for each when it is gone, and as text a table. */
@NullMarked
package dev.inspect.decoder.table;

import org.jspecify.annotations.NullMarked;
