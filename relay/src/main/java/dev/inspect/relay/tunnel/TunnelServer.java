package dev.inspect.relay.tunnel;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.Acceptor;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Failures;
import dev.inspect.relay.Inbound;
import dev.inspect.relay.Relay;
import dev.inspect.relay.RelayCounter;
import dev.inspect.relay.Service;
import dev.inspect.relay.frames.SyntheticTcp;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Listener;
import dev.inspect.relay.net.SocketEnd;
import dev.inspect.relay.net.Sockets;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The reachable end of a tunnel. It sends its clients to whichever agent connected last. */
public final class TunnelServer implements Service, Listener.Handler {
  private final Relay relay;
  private final SslContext tls;
  private final Listener agents;
  private final WindowBudget windows = new WindowBudget();
  private final PendingHandshakes<Peer> handshakes = new PendingHandshakes<>();
  private @Nullable Peer agent;
  private boolean retired;

  /** Reads the keys, and binds the TCP address for agents. */
  public TunnelServer(Relay relay, Address listen, Path keys) throws CaptureException {
    this.relay = relay;
    tls = KeyFolder.open(keys, TunnelRole.SERVER);
    agents = Listener.bind(relay.loop(), listen);
  }

  public SocketAddress agentAddress() {
    return agents.address();
  }

  /** Binds the address for clients, joins the relay, and returns the address that it got. */
  public SocketAddress open(Address address) throws CaptureException {
    relay.add(this);
    return Acceptor.open(relay, address, this::serve);
  }

  @Override
  public void start() throws IOException {
    agents.start(this);
  }

  @Override
  public boolean admits(Runnable retry) {
    return true;
  }

  @Override
  public void cannotAccept(IOException cause) {
    relay.notices().warn("new agents must wait (" + Errno.reason(cause) + "): raise ulimit -n");
  }

  @Override
  public void accept(SocketEnd socket) {
    InetSocketAddress from = Objects.requireNonNull(socket.peer());
    socket.tune(Duration.ZERO);
    Peer peer = new Peer(new TlsTransport(relay.loop(), socket), Sockets.name(from));
    peer.transport.start(
        tls, () -> LinkBuilder.link(relay.loop(), TunnelRole.SERVER, windows, peer), peer::onClose);
    Peer loser = handshakes.enter(peer, from.getAddress());
    if (loser != null) {
      loser.transport.close("too many handshakes at once");
    }
  }

  private void serve(SocketEnd client, Inbound inbound) {
    SyntheticTcp recording = inbound.record(relay.frames(), inbound.listener());
    StreamEnd stream =
        agent == null || agent.link == null
            ? null
            : agent.link.open(ConnectHeaders.request(inbound));
    if (stream == null) {
      refuse(client, recording, new RelayCause(Kind.NO_AGENT));
    } else {
      stream.watch(() -> onAnswer(client, stream, recording));
    }
  }

  /** The agent answers within its own connect timeout, or the heartbeat fails the stream. */
  private void onAnswer(SocketEnd client, StreamEnd stream, SyntheticTcp recording) {
    if (stream.connected()) {
      recording.accepted();
      new Bridge(relay, client, stream, recording).start();
    } else if (stream.failed()) {
      refuse(
          client,
          recording,
          Objects.requireNonNullElse(stream.cause(), new RelayCause(Kind.AGENT_REFUSED)));
      stream.reset();
    }
  }

  private void refuse(SocketEnd client, SyntheticTcp recording, RelayCause cause) {
    Failures.report(relay, cause);
    recording.failed(cause);
    client.reset();
  }

  @Override
  public void retire() {
    agents.close();
    if (!retired && agent != null && agent.link != null) {
      agent.release = relay.hold();
      agent.link.leave();
    }
    retired = true;
  }

  @Override
  public void abort() {
    if (agent != null) {
      agent.transport.close("stopped");
    }
  }

  /** A connection to the agents' address. It is an agent once it has a link. */
  private final class Peer implements TunnelLink.Owner {
    final TlsTransport transport;
    final String name;
    @Nullable TunnelLink link;
    Runnable release = () -> {};
    boolean saidGoodbye;

    Peer(TlsTransport transport, String name) {
      this.transport = transport;
      this.name = name;
    }

    @Override
    public void onReady(TunnelLink ready) {
      handshakes.leave(this);
      link = ready;
      if (retired) {
        transport.close("stopped");
        return;
      }
      Peer old = agent;
      agent = this;
      if (old != null && old.link != null) {
        old.link.dismiss();
      }
      relay
          .notices()
          .say("agent " + name + " connected" + (old == null ? "" : ", replacing " + old.name));
    }

    @Override
    public void onStream(TunnelLink from, StreamEnd stream, Http2Headers headers) {
      stream.reset();
    }

    @Override
    public void onGoodbye(long code) {
      saidGoodbye = true;
    }

    void onClose(TlsTransport.Loss loss) {
      handshakes.leave(this);
      release.run();
      if (link == null) {
        relay.count(RelayCounter.UNAUTHENTICATED);
        String cure = loss.untrusted() ? ": an agent needs keys from the same set" : "";
        relay.notices().warn("turned away " + name + " (" + loss.reason() + ")" + cure);
      } else if (equals(agent)) {
        agent = null;
        if (!retired) {
          relay.count(RelayCounter.LINKS_LOST, saidGoodbye ? 0 : 1);
          String how = saidGoodbye ? " left" : " lost (" + loss.reason() + ")";
          relay.notices().say("agent " + name + how + ": clients are refused until one connects");
        }
      }
    }
  }
}
