package dev.inspect.relay;

import dev.inspect.capture.RelayCause;
import dev.inspect.relay.frames.FrameQueue;
import dev.inspect.relay.frames.SyntheticTcp;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * How a connection came in.
 *
 * @param client who called
 * @param listener what it called, which frames carry when the target has no IP address
 * @param delay what kept the client waiting until it left, if anything did
 */
public record Inbound(
    InetSocketAddress client, InetSocketAddress listener, @Nullable RelayCause delay) {
  /** Starts the frames of this client's connection to a server, with its SYN. */
  public SyntheticTcp record(FrameQueue frames, InetSocketAddress server) {
    return new SyntheticTcp(frames, client, server).call(delay);
  }
}
