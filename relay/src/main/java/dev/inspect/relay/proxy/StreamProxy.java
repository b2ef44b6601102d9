package dev.inspect.relay.proxy;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Dial;
import dev.inspect.relay.Entrance;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Route;
import dev.inspect.relay.Target;
import dev.inspect.relay.net.SocketEnd;
import java.net.SocketAddress;

/** Gives each client of a TCP or Unix socket a connection of its own to the target. */
public final class StreamProxy {
  private StreamProxy() {}

  /** Binds now, and returns the address that it got. */
  public static SocketAddress open(Relay relay, Address listen, Target target)
      throws CaptureException {
    return Entrance.open(relay, listen, (client, route) -> serve(relay, client, route, target));
  }

  private static void serve(Relay relay, SocketEnd client, Route route, Target target) {
    new Dial(
            relay,
            route,
            (server, dialogue) -> new Bridge(relay, client, server, dialogue).start(),
            failure -> {
              Dial.report(relay, target, failure);
              client.reset();
            })
        .to(target);
  }
}
