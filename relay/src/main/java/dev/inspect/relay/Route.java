package dev.inspect.relay;

import java.net.InetSocketAddress;

/**
 * How a connection came in.
 *
 * @param client who called
 * @param entrance what it called, which frames carry when the target has no IP address
 */
public record Route(InetSocketAddress client, InetSocketAddress entrance) {}
