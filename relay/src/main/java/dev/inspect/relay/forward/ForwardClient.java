package dev.inspect.relay.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Dialer;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.Target;
import dev.inspect.relay.frames.SyntheticTcp;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One client of the forward proxy, which owns its socket whenever no bridge does. */
final class ForwardClient {
  private static final Duration HEAD_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LINGER = Duration.ofSeconds(2);

  private final Relay relay;
  private final HostPolicy policy;
  private final End client;
  private final Inbound inbound;
  private final ProxyRequestReader requests;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable Bridge bridge;

  ForwardClient(Relay relay, HostPolicy policy, End client, Inbound inbound) {
    this.relay = relay;
    this.policy = policy;
    this.client = client;
    this.inbound = inbound;
    requests = new ProxyRequestReader(client);
  }

  void start() {
    timer = relay.loop().after(HEAD_TIMEOUT, this::timeOut);
    client.watch(this::readHead);
    readHead();
  }

  private void timeOut() {
    relay.count(RelayCounter.IDLE);
    close();
  }

  private void readHead() {
    ProxyRequest request = requests.head();
    if (request != null) {
      timer.cancel();
      route(request);
    } else if (requests.end() < 0) {
      close();
    }
  }

  private void route(ProxyRequest request) {
    if (bridge != null) {
      bridge.close();
    }
    client.watch(() -> {});
    Destination to = request.destination();
    if (to == null) {
      relay.count(RelayCounter.BAD_REQUESTS);
      String text = "this is an HTTP proxy: " + Kind.BAD_REQUEST.cure();
      record(
          request, refuse(HttpResponseStatus.BAD_REQUEST, text), new RelayCause(Kind.BAD_REQUEST));
    } else if (policy.mayLookUp(to)) {
      relay.resolver().resolve(to.host(), addresses -> dial(request, to, addresses));
    } else {
      deny(request, to);
    }
  }

  private void deny(ProxyRequest request, Destination to) {
    String text = to + " is denied: " + Kind.DENIED.cure();
    relay.count(RelayCounter.DENIED);
    relay.notices().warn(text);
    record(
        request,
        refuse(HttpResponseStatus.FORBIDDEN, text),
        new RelayCause(Kind.DENIED, to.toString(), ""));
  }

  private void dial(ProxyRequest request, Destination to, List<InetAddress> addresses) {
    List<InetAddress> permitted = policy.permitted(to, addresses);
    if (permitted.isEmpty() && !(addresses.isEmpty() && policy.allowsName(to))) {
      deny(request, to);
      return;
    }
    new Dialer(
            relay,
            inbound,
            (server, recording) -> join(request, server, recording),
            failure -> fail(to, failure))
        .to(to.toString(), Target.withPort(permitted, to.port()));
  }

  private void fail(Destination to, RelayCause failure) {
    Failures.report(relay, failure);
    boolean late = failure.kind() == Kind.TIMED_OUT;
    refuse(
        late ? HttpResponseStatus.GATEWAY_TIMEOUT : HttpResponseStatus.BAD_GATEWAY,
        "cannot reach " + to + " (" + failure.detail() + ")");
  }

  private void join(ProxyRequest request, End server, SyntheticTcp recording) {
    if (request.isConnect()) {
      send(
          "HTTP/1.1 200 Connection established\r\n\r\n",
          () -> {
            new Bridge(relay, client, server, recording).start(requests.unread());
            requests.release();
          });
    } else {
      HttpClientEnd end = new HttpClientEnd(relay.loop(), client, requests, request, this::route);
      bridge = new Bridge(relay, end, server, recording);
      bridge.start();
    }
  }

  /** Answers for ourselves and hangs up. Returns the response. */
  private String refuse(HttpResponseStatus status, String text) {
    String body = "inspect: " + text + "\n";
    String response =
        "HTTP/1.1 "
            + status
            + "\r\nContent-Type: text/plain\r\nContent-Length: "
            + body.length()
            + "\r\nConnection: close\r\n\r\n"
            + body;
    send(
        response,
        () -> {
          client.finish();
          timer = relay.loop().after(LINGER, this::close);
          client.watch(this::linger);
          linger();
        });
    return response;
  }

  private void linger() {
    if (requests.discard() < 0) {
      close();
    }
  }

  /** Sends a reply of our own, behind an earlier response that may still fill the socket. */
  private void send(String reply, Runnable then) {
    ByteBuf bytes = Loop.allocator().directBuffer(reply.length());
    bytes.writeCharSequence(reply, ISO_8859_1);
    client.write(bytes);
    String rest = reply.substring(bytes.readerIndex());
    bytes.release();
    if (rest.isEmpty() || client.failed()) {
      then.run();
    } else {
      client.watch(() -> send(rest, then));
    }
  }

  /** A request that went nowhere shows as a connection to the proxy itself. */
  private void record(ProxyRequest request, String response, RelayCause cause) {
    SyntheticTcp recording = inbound.record(relay.frames(), inbound.listener());
    recording.accepted();
    recording.client().data(ByteBuffer.wrap(request.original().getBytes(ISO_8859_1)));
    recording.server().data(ByteBuffer.wrap(response.getBytes(ISO_8859_1)));
    recording.server().finish(cause);
    recording.client().finish();
  }

  private void close() {
    timer.cancel();
    requests.release();
    client.close();
  }
}
