/**
 * What is done with the bytes of flows: printing, saving and searching them. Each class here gives
 * a {@link dev.inspect.decoder.flow.StreamListener} for a flow, and some wrap another.
 */
@NullMarked
package dev.inspect.decoder.flow.stream;

import org.jspecify.annotations.NullMarked;
