package dev.inspect.relay.tunnel;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Dialer;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.Service;
import dev.inspect.relay.Target;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.SocketEnd;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.ssl.SslContext;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The end of a tunnel that is behind NAT. It keeps one link up, and dials the target for it. */
public final class TunnelAgent implements Service, TunnelLink.Owner {
  private static final long FIRST_WAIT_MILLIS = 250;
  private static final long LONGEST_WAIT_MILLIS = 5000;

  private final Relay relay;
  private final Target target;
  private final Target server;
  private final SslContext tls;
  private final WindowBudget windows = new WindowBudget();
  private Loop.Timer retry = Loop.Timer.NONE;
  private Runnable release = () -> {};
  private @Nullable TlsTransport transport;
  private @Nullable TunnelLink link;
  private long waitMillis = FIRST_WAIT_MILLIS;
  private String lastComplaint = "";
  private boolean everConnected;
  private boolean retired;

  private TunnelAgent(Relay relay, Target target, Target server, SslContext tls) {
    this.relay = relay;
    this.target = target;
    this.server = server;
    this.tls = tls;
  }

  /** Reads the keys now. The server is dialled when the relay starts. */
  public static void open(Relay relay, Target target, Target server, Path keys)
      throws CaptureException {
    relay.add(new TunnelAgent(relay, target, server, KeyFolder.open(keys, TunnelRole.AGENT)));
  }

  @Override
  public void start() {
    Dialer.unrecorded(relay, this::shakeHands, failure -> tryAgain(failure.detail())).to(server);
  }

  private void shakeHands(SocketEnd socket) {
    if (retired) {
      socket.close();
      return;
    }
    transport = new TlsTransport(relay.loop(), socket);
    transport.start(
        tls, () -> LinkBuilder.link(relay.loop(), TunnelRole.AGENT, windows, this), this::onClose);
  }

  @Override
  public void onReady(TunnelLink ready) {
    link = ready;
    everConnected = true;
    waitMillis = FIRST_WAIT_MILLIS;
    lastComplaint = "";
    relay.notices().say("connected to " + server + ", exposing " + target);
  }

  /**
   * An agent that hears this was not stale. Were it to return, the two would take turns for ever.
   */
  @Override
  public void onGoodbye(long code) {
    if (code == TunnelLink.REPLACED) {
      giveUp("another agent has replaced this one at " + server + ": run one agent per server");
    }
  }

  private void giveUp(String message) {
    retired = true;
    relay.fail(new CaptureException(message));
  }

  private void onClose(TlsTransport.Loss loss) {
    boolean wasUp = link != null;
    transport = null;
    link = null;
    release.run();
    if (retired) {
      return;
    }
    if (wasUp) {
      relay.count(RelayCounter.LINKS_LOST);
      relay.notices().say("lost the link to " + server + " (" + loss.reason() + "): reconnecting");
      backOff();
    } else if (loss.untrusted() && !everConnected) {
      giveUp(
          "TLS with "
              + server
              + " failed: give the --listen address of tunnel serve, and use keys from the same"
              + " run of tunnel keys at both ends");
    } else {
      tryAgain(loss.reason());
    }
  }

  private void tryAgain(String reason) {
    if (retired) {
      return;
    }
    if (!reason.equals(lastComplaint)) {
      lastComplaint = reason;
      relay.notices().say("cannot reach " + server + " (" + reason + "): trying until it answers");
    }
    backOff();
  }

  private void backOff() {
    long millis = ThreadLocalRandom.current().nextLong(waitMillis / 2, waitMillis);
    waitMillis = Math.min(2 * waitMillis, LONGEST_WAIT_MILLIS);
    retry = relay.loop().after(Duration.ofMillis(millis), this::start);
  }

  @Override
  public void onStream(TunnelLink from, StreamEnd stream, Http2Headers headers) {
    Inbound inbound = ConnectHeaders.inbound(headers);
    // A task, since the link is still in the middle of reading the request.
    relay.loop().execute(() -> serve(from, stream, inbound));
  }

  private void serve(TunnelLink from, StreamEnd stream, @Nullable Inbound inbound) {
    if (inbound == null) {
      refuse(from, stream, new RelayCause(Kind.AGENT_REFUSED));
      return;
    }
    if (retired || !relay.hasRoom()) {
      RelayCause cause = new RelayCause(retired ? Kind.AGENT_STOPPING : Kind.AGENT_FULL);
      relay.whenReading(
          () -> {
            inbound.record(relay.frames(), inbound.listener()).failed(cause);
            refuse(from, stream, cause);
          });
      return;
    }
    relay.register(stream);
    Dialer dialer =
        new Dialer(
            relay,
            inbound,
            (socket, recording) -> {
              from.answer(stream, ConnectHeaders.connected());
              new Bridge(relay, stream, socket, recording).start();
            },
            failure -> refuse(from, stream, failure));
    relay.whenReading(() -> dialer.to(target));
  }

  private void refuse(TunnelLink from, StreamEnd stream, RelayCause cause) {
    Failures.report(relay, cause);
    from.answer(stream, ConnectHeaders.failed(cause));
    stream.reset();
  }

  @Override
  public void retire() {
    retry.cancel();
    if (!retired && link != null) {
      release = relay.hold();
      link.leave();
    }
    retired = true;
  }

  @Override
  public void abort() {
    if (transport != null) {
      transport.close("stopped");
    }
  }
}
