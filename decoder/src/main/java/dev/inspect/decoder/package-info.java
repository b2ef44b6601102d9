/**
 * Frames to records. A {@link dev.inspect.decoder.Pipeline} reads a source, decodes each frame, and
 * gives the selected packets to its sinks: a view, a file, the echo.
 */
@NullMarked
package dev.inspect.decoder;

import org.jspecify.annotations.NullMarked;
