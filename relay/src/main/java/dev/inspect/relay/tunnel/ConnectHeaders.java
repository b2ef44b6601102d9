package dev.inspect.relay.tunnel;

import dev.inspect.capture.Address;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.frames.ConnectFailure;
import dev.inspect.relay.net.Sockets;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** The headers that open a stream and answer it. Nothing in them chooses the target. */
final class ConnectHeaders {
  static final int CONNECTED = 200;
  private static final int REFUSED = 502;
  private static final int UNREACHABLE = 503;
  private static final int UNANSWERED = 504;
  private static final String CLIENT = "inspect-client";
  private static final String PUBLIC = "inspect-public";

  private ConnectHeaders() {}

  static Http2Headers request(Inbound inbound) {
    return new DefaultHttp2Headers()
        .method("CONNECT")
        .authority("target:1")
        .add(CLIENT, Sockets.name(inbound.client()))
        .add(PUBLIC, Sockets.name(inbound.listener()));
  }

  /** The addresses for the agent's frames, or null if the request is malformed. */
  static @Nullable Inbound inbound(Http2Headers request) {
    InetSocketAddress client = literal(request.get(CLIENT));
    InetSocketAddress listener = literal(request.get(PUBLIC));
    return client == null || listener == null ? null : new Inbound(client, listener);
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

  static Http2Headers failed(ConnectFailure.Kind how) {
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

  static ConnectFailure failure(int status) {
    return switch (status) {
      case UNREACHABLE -> new ConnectFailure(ConnectFailure.Kind.UNREACHABLE, "unreachable");
      case UNANSWERED -> new ConnectFailure(ConnectFailure.Kind.UNANSWERED, "timed out");
      default -> new ConnectFailure(ConnectFailure.Kind.REFUSED, "connection refused");
    };
  }
}
