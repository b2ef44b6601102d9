package dev.inspect.relay.forward;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Entrance;
import dev.inspect.relay.Relay;
import java.net.SocketAddress;

/** The proxy that programs find through HTTP_PROXY and HTTPS_PROXY. */
public final class ForwardProxy {
  private ForwardProxy() {}

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, Policy policy)
      throws CaptureException {
    return Entrance.open(
        relay, listen, (client, route) -> new Caller(relay, policy, client, route).start());
  }
}
