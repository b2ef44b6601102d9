/**
 * Non-blocking sockets on the epoll loop of Netty. They are used without its channels, which read a
 * whole receive buffer once the peer has closed and drop what is unread after an error: a relay may
 * do neither.
 */
@NullMarked
package dev.inspect.relay.net;

import org.jspecify.annotations.NullMarked;
