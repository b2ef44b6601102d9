/**
 * Sends recorded UDP payloads to a server through ordinary sockets, and gives its replies as
 * frames.
 */
@NullMarked
package dev.inspect.capture.replay;

import org.jspecify.annotations.NullMarked;
