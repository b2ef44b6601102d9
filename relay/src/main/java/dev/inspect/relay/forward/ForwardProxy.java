package dev.inspect.relay.forward;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Acceptor;
import dev.inspect.relay.Relay;
import java.net.SocketAddress;

/** The proxy that programs find through HTTP_PROXY and HTTPS_PROXY. */
public final class ForwardProxy {
  private ForwardProxy() {}

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, HostPolicy policy)
      throws CaptureException {
    return Acceptor.open(
        relay,
        listen,
        (client, inbound) -> new ForwardClient(relay, policy, client, inbound).start());
  }
}
