package dev.inspect.relay.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.relay.Bridge;
import dev.inspect.relay.Count;
import dev.inspect.relay.Dial;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Route;
import dev.inspect.relay.Target;
import dev.inspect.relay.frames.Dialogue;
import dev.inspect.relay.frames.Failure;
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
final class Caller {
  private static final Duration HEAD_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LINGER = Duration.ofSeconds(2);

  private final Relay relay;
  private final Policy policy;
  private final End client;
  private final Route route;
  private final Requests requests;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable Bridge bridge;

  Caller(Relay relay, Policy policy, End client, Route route) {
    this.relay = relay;
    this.policy = policy;
    this.client = client;
    this.route = route;
    requests = new Requests(client);
  }

  void start() {
    timer = relay.loop().after(HEAD_TIMEOUT, this::timeOut);
    client.watch(this::readHead);
    readHead();
  }

  private void timeOut() {
    relay.count(Count.IDLE);
    close();
  }

  private void readHead() {
    Request request = requests.head();
    if (request != null) {
      timer.cancel();
      route(request);
    } else if (requests.end() < 0) {
      close();
    }
  }

  private void route(Request request) {
    if (bridge != null) {
      bridge.close();
    }
    client.watch(() -> {});
    Destination to = request.destination();
    if (to == null) {
      relay.count(Count.BAD_REQUESTS);
      String text = "this is an HTTP proxy: send CONNECT host:port, or a whole http:// URL";
      record(request, refuse(HttpResponseStatus.BAD_REQUEST, text));
    } else if (policy.mayLookUp(to)) {
      relay.resolver().resolve(to.host(), addresses -> dial(request, to, addresses));
    } else {
      deny(request, to);
    }
  }

  private void deny(Request request, Destination to) {
    String text = to + " is denied: see --allow and --deny";
    relay.count(Count.DENIED);
    relay.notices().warn(text);
    record(request, refuse(HttpResponseStatus.FORBIDDEN, text));
  }

  private void dial(Request request, Destination to, List<InetAddress> addresses) {
    List<InetAddress> permitted = policy.permitted(to, addresses);
    if (permitted.isEmpty() && !(addresses.isEmpty() && policy.allowsName(to))) {
      deny(request, to);
      return;
    }
    new Dial(
            relay,
            route,
            (server, dialogue) -> join(request, server, dialogue),
            failure -> fail(to, failure))
        .to(Target.withPort(permitted, to.port()));
  }

  private void fail(Destination to, Failure failure) {
    Dial.report(relay, to, failure);
    boolean late = failure.kind() == Failure.Kind.UNANSWERED;
    refuse(
        late ? HttpResponseStatus.GATEWAY_TIMEOUT : HttpResponseStatus.BAD_GATEWAY,
        "cannot reach " + to + " (" + failure.reason() + ")");
  }

  private void join(Request request, End server, Dialogue dialogue) {
    if (request.isConnect()) {
      send(
          "HTTP/1.1 200 Connection established\r\n\r\n",
          () -> {
            new Bridge(relay, client, server, dialogue).start(requests.unread());
            requests.release();
          });
    } else {
      Visit visit = new Visit(relay.loop(), client, requests, request, this::route);
      bridge = new Bridge(relay, visit, server, dialogue);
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
  private void record(Request request, String response) {
    Dialogue dialogue = new Dialogue(relay.frames(), route.client(), route.entrance()).call();
    dialogue.accepted();
    dialogue.client().data(ByteBuffer.wrap(request.original().getBytes(ISO_8859_1)));
    dialogue.server().data(ByteBuffer.wrap(response.getBytes(ISO_8859_1)));
    dialogue.server().finish();
    dialogue.client().finish();
  }

  private void close() {
    timer.cancel();
    requests.release();
    client.close();
  }
}
