/**
 * The HTTP forward proxy: each request names its destination, and a {@link
 * dev.inspect.relay.forward.HostPolicy} says whether it may go there.
 */
@NullMarked
package dev.inspect.relay.forward;

import org.jspecify.annotations.NullMarked;
