/**
 * Spreads the packet view of a large file over threads. {@link
 * dev.inspect.decoder.parallel.Workers} each read a piece of the file, decode and select its
 * packets in turn, format them side by side, and write in order. All that depends on earlier
 * packets happens in the turn, so the output is that of one thread.
 */
@NullMarked
package dev.inspect.decoder.parallel;

import org.jspecify.annotations.NullMarked;
