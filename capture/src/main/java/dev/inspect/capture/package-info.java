/**
 * Frames in and out. Open a {@link dev.inspect.capture.FrameSource} (a capture file, a live
 * interface), then call {@code next} with one reused {@link dev.inspect.capture.Frame} until it
 * returns false.
 */
@NullMarked
package dev.inspect.capture;

import org.jspecify.annotations.NullMarked;
