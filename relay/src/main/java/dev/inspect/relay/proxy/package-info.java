/** Relays TCP, Unix sockets and UDP to one fixed target. */
@NullMarked
package dev.inspect.relay.proxy;

import org.jspecify.annotations.NullMarked;
