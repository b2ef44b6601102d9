/**
 * The one budget of a run. Each table that grows with the traffic takes its bound from a {@link
 * dev.inspect.decoder.memory.Share} of the heap, and counts what it holds by {@link
 * dev.inspect.decoder.memory.Footprint}.
 */
@NullMarked
package dev.inspect.decoder.memory;

import org.jspecify.annotations.NullMarked;
