package dev.inspect.relay.frames;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives addresses to the ends of Unix sockets, which have none that fits in a packet. */
public final class PlaceholderAddresses {
  private static final InetSocketAddress SERVER = new InetSocketAddress(NetUtil.LOCALHOST4, 1);
  private static final int FIRST_PORT = 32_768;
  private static final int PORTS = 32_768;
  private static final int HOSTS = 254;

  private int clients;

  /** The client's own address, or else the next of eight million in 127.0.1.0/24. */
  public InetSocketAddress client(@Nullable InetSocketAddress real) {
    if (real != null) {
      return real;
    }
    int number = clients;
    clients = (clients + 1) % (PORTS * HOSTS);
    InetAddress host =
        NetUtil.createInetAddressFromIpAddressString("127.0.1." + (1 + number / PORTS));
    return new InetSocketAddress(host, FIRST_PORT + number % PORTS);
  }

  public static InetSocketAddress server(@Nullable InetSocketAddress real) {
    return Objects.requireNonNullElse(real, SERVER);
  }
}
