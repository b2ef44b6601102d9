package dev.inspect.relay;

import java.net.InetSocketAddress;

/**
 * How a connection came in.
 *
 * @param client who called
 * @param listener what it called, which frames carry when the target has no IP address
 */
public record Inbound(InetSocketAddress client, InetSocketAddress listener) {}
