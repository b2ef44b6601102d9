package dev.inspect.relay.tunnel;

import dev.inspect.capture.Address;
import dev.inspect.relay.Route;
import dev.inspect.relay.frames.Failure;
import dev.inspect.relay.net.Sockets;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** The headers that open a stream and answer it. Nothing in them chooses the target. */
final class Calls {
  static final int CONNECTED = 200;
  private static final int REFUSED = 502;
  private static final int UNREACHABLE = 503;
  private static final int UNANSWERED = 504;
  private static final String CLIENT = "inspect-client";
  private static final String PUBLIC = "inspect-public";

  private Calls() {}

  static Http2Headers request(Route route) {
    return new DefaultHttp2Headers()
        .method("CONNECT")
        .authority("target:1")
        .add(CLIENT, Sockets.name(route.client()))
        .add(PUBLIC, Sockets.name(route.entrance()));
  }

  /** The addresses for the agent's frames, or null if the request is malformed. */
  static @Nullable Route route(Http2Headers request) {
    InetSocketAddress client = literal(request.get(CLIENT));
    InetSocketAddress entrance = literal(request.get(PUBLIC));
    return client == null || entrance == null ? null : new Route(client, entrance);
  }

  private static @Nullable InetSocketAddress literal(@Nullable CharSequence text) {
    try {
      Address address = Address.parse(String.valueOf(text));
      InetAddress host = NetUtil.createInetAddressFromIpAddressString(address.host());
      return host == null ? null : new InetSocketAddress(host, address.port());
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  static Http2Headers connected() {
    return response(CONNECTED);
  }

  static Http2Headers failed(Failure.Kind how) {
    return response(
        switch (how) {
          case REFUSED -> REFUSED;
          case UNREACHABLE -> UNREACHABLE;
          case UNANSWERED -> UNANSWERED;
        });
  }

  private static Http2Headers response(int status) {
    return new DefaultHttp2Headers().status(Integer.toString(status));
  }

  static int status(Http2Headers response) {
    String status = String.valueOf(response.status());
    return status.matches("[1-5][0-9][0-9]") ? Integer.parseInt(status) : REFUSED;
  }

  static Failure failure(int status) {
    return switch (status) {
      case UNREACHABLE -> new Failure(Failure.Kind.UNREACHABLE, "unreachable");
      case UNANSWERED -> new Failure(Failure.Kind.UNANSWERED, "timed out");
      default -> new Failure(Failure.Kind.REFUSED, "connection refused");
    };
  }
}
