/**
 * Makes up the packets that relayed traffic would have been, and hands them to the thread that
 * reads frames.
 */
@NullMarked
package dev.inspect.relay.frames;

import org.jspecify.annotations.NullMarked;
