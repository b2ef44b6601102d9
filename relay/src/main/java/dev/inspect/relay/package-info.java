/**
 * Stands in the path of traffic and gives it as frames. Make a {@link dev.inspect.relay.Relay},
 * open a proxy or a tunnel on it, and read it like any other source. All relaying happens on one
 * thread, so nothing here locks unless it says so.
 */
@NullMarked
package dev.inspect.relay;

import org.jspecify.annotations.NullMarked;
