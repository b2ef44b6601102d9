package dev.inspect.relay.tunnel;

import dev.inspect.capture.Address;
import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.net.Sockets;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The headers that open a stream and answer it. Nothing in them chooses the target. */
final class ConnectHeaders {
  private static final String AGENTS_TARGET = "the agent's target";
  private static final int CONNECTED = 200;
  private static final int REFUSED = 502;
  private static final int UNREACHABLE = 503;
  private static final int UNANSWERED = 504;
  private static final String CLIENT = "inspect-client";
  private static final String PUBLIC = "inspect-public";
  private static final String CAUSE = "inspect-cause";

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
    return client == null || listener == null ? null : new Inbound(client, listener, null);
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

  /** The status is for a server that does not know the header. */
  static Http2Headers failed(RelayCause cause) {
    int status =
        switch (cause.kind()) {
          case UNREACHABLE, UNRESOLVED -> UNREACHABLE;
          case TIMED_OUT, BACKLOG_FULL -> UNANSWERED;
          default -> REFUSED;
        };
    return response(status).add(CAUSE, URLEncoder.encode(cause.comment(), StandardCharsets.UTF_8));
  }

  private static Http2Headers response(int status) {
    return new DefaultHttp2Headers().status(Integer.toString(status));
  }

  /** Why the agent did not connect, or null if it did. */
  static @Nullable RelayCause failure(Http2Headers response) {
    String text = String.valueOf(response.status());
    int status = text.matches("[1-5][0-9][0-9]") ? Integer.parseInt(text) : REFUSED;
    if (status == CONNECTED) {
      return null;
    }
    RelayCause told = told(response.get(CAUSE));
    if (told != null) {
      return told.target().isEmpty() ? told : told.about(AGENTS_TARGET + " " + told.target());
    }
    return switch (status) {
      case UNREACHABLE -> new RelayCause(Kind.UNREACHABLE, AGENTS_TARGET, "unreachable");
      case UNANSWERED -> new RelayCause(Kind.TIMED_OUT, AGENTS_TARGET, "timed out");
      default -> new RelayCause(Kind.AGENT_REFUSED);
    };
  }

  private static @Nullable RelayCause told(@Nullable CharSequence header) {
    try {
      return RelayCause.parse(URLDecoder.decode(String.valueOf(header), StandardCharsets.UTF_8));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }
}
