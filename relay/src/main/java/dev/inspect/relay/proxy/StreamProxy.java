package dev.inspect.relay.proxy;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Acceptor;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Dialer;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Target;
import dev.inspect.relay.net.SocketEnd;
import java.net.SocketAddress;

/** Gives each client of a TCP or Unix socket a connection of its own to the target. */
public final class StreamProxy {
  private StreamProxy() {}

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, Target target)
      throws CaptureException {
    return Acceptor.open(relay, listen, (client, inbound) -> serve(relay, client, inbound, target));
  }

  private static void serve(Relay relay, SocketEnd client, Inbound inbound, Target target) {
    new Dialer(
            relay,
            inbound,
            (server, recording) -> new Bridge(relay, client, server, recording).start(),
            failure -> {
              Failures.report(relay, failure);
              client.reset();
            })
        .to(target);
  }
}
