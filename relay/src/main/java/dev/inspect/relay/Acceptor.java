package dev.inspect.relay;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.frames.PlaceholderAddresses;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Listener;
import dev.inspect.relay.net.SocketEnd;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.function.BiConsumer;

/** Where a relay's clients come in: a listener that keeps to the relay's limits. */
public final class Acceptor implements Service, Listener.Handler {
  private final Relay relay;
  private final Listener listener;
  private final BiConsumer<SocketEnd, Inbound> onClient;
  private final PlaceholderAddresses placeholders = new PlaceholderAddresses();

  private Acceptor(Relay relay, Listener listener, BiConsumer<SocketEnd, Inbound> onClient) {
    this.relay = relay;
    this.listener = listener;
    this.onClient = onClient;
  }

  /** Binds now, and returns the address that it got. {@code onClient} owns each end. */
  public static SocketAddress open(
      Relay relay, Address address, BiConsumer<SocketEnd, Inbound> onClient)
      throws CaptureException {
    Listener listener = Listener.bind(relay.loop(), address);
    relay.add(new Acceptor(relay, listener, onClient));
    return listener.address();
  }

  @Override
  public void start() throws IOException {
    listener.start(this);
  }

  @Override
  public void retire() {
    listener.close();
  }

  @Override
  public boolean admits(Runnable retry) {
    return relay.admits(retry);
  }

  @Override
  public void accept(SocketEnd client) {
    relay.register(client);
    client.tune(relay.limits().keepAlive());
    onClient.accept(
        client,
        new Inbound(
            placeholders.client(client.peer()),
            PlaceholderAddresses.server(client.local()),
            relay.delay(client)));
  }

  @Override
  public void cannotAccept(IOException cause) {
    relay.notices().warn("new clients must wait (" + Errno.reason(cause) + "): raise ulimit -n");
  }
}
