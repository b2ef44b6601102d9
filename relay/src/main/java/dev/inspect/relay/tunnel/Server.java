package dev.inspect.relay.tunnel;

import dev.inspect.capture.Address;
import dev.inspect.capture.CaptureException;
import dev.inspect.relay.Bridge;
import dev.inspect.relay.Count;
import dev.inspect.relay.Dial;
import dev.inspect.relay.Entrance;
import dev.inspect.relay.Relay;
import dev.inspect.relay.Route;
import dev.inspect.relay.Service;
import dev.inspect.relay.frames.Dialogue;
import dev.inspect.relay.frames.Failure;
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
public final class Server implements Service, Listener.Host {
  private final Relay relay;
  private final SslContext tls;
  private final Listener agents;
  private final Windows windows = new Windows();
  private final Lobby<Peer> lobby = new Lobby<>();
  private @Nullable Peer agent;
  private boolean retired;

  /** Reads the keys, and binds the TCP address for agents. */
  public Server(Relay relay, Address listen, Path keys) throws CaptureException {
    this.relay = relay;
    tls = KeyFolder.open(keys, Role.SERVER);
    agents = Listener.bind(relay.loop(), listen);
  }

  public SocketAddress agentAddress() {
    return agents.address();
  }

  /** Binds the address for clients, joins the relay, and returns the address that it got. */
  public SocketAddress open(Address address) throws CaptureException {
    relay.add(this);
    return Entrance.open(relay, address, this::serve);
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
    Peer peer = new Peer(new Wire(relay.loop(), socket), Sockets.name(from));
    peer.wire.start(
        tls, () -> LinkBuilder.link(relay.loop(), Role.SERVER, windows, peer), peer::onClose);
    Peer loser = lobby.enter(peer, from.getAddress());
    if (loser != null) {
      loser.wire.close("too many handshakes at once");
    }
  }

  private void serve(SocketEnd client, Route route) {
    Dialogue dialogue = new Dialogue(relay.frames(), route.client(), route.entrance()).call();
    StreamEnd stream =
        agent == null || agent.link == null ? null : agent.link.open(Calls.request(route));
    if (stream == null) {
      relay.count(Count.FAILED);
      relay.notices().warn("refused a client, as there is no agent: start inspect tunnel expose");
      dialogue.failed(Failure.Kind.REFUSED);
      client.reset();
    } else {
      stream.watch(() -> onAnswer(client, stream, dialogue));
    }
  }

  /** The agent answers within its own connect timeout, or the heartbeat fails the stream. */
  private void onAnswer(SocketEnd client, StreamEnd stream, Dialogue dialogue) {
    if (stream.status() == Calls.CONNECTED) {
      dialogue.accepted();
      new Bridge(relay, client, stream, dialogue).start();
    } else if (stream.status() != 0 || stream.failed()) {
      Failure failure = Calls.failure(stream.status());
      Dial.report(relay, "the agent's target", failure);
      dialogue.failed(failure.kind());
      stream.reset();
      client.reset();
    }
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
      agent.wire.close("stopped");
    }
  }

  /** A connection to the agents' address. It is an agent once it has a link. */
  private final class Peer implements Link.Owner {
    final Wire wire;
    final String name;
    @Nullable Link link;
    Runnable release = () -> {};
    boolean saidGoodbye;

    Peer(Wire wire, String name) {
      this.wire = wire;
      this.name = name;
    }

    @Override
    public void onReady(Link ready) {
      lobby.leave(this);
      link = ready;
      if (retired) {
        wire.close("stopped");
        return;
      }
      Peer old = agent;
      agent = this;
      if (old != null && old.link != null) {
        old.link.dismiss(Link.REPLACED);
      }
      relay
          .notices()
          .say("agent " + name + " connected" + (old == null ? "" : ", replacing " + old.name));
    }

    @Override
    public void onStream(Link from, StreamEnd stream, Http2Headers headers) {
      stream.reset();
    }

    @Override
    public void onGoodbye(long code) {
      saidGoodbye = true;
    }

    void onClose(Wire.Loss loss) {
      lobby.leave(this);
      release.run();
      if (link == null) {
        relay.count(Count.STRANGERS);
        String cure = loss.untrusted() ? ": an agent needs keys from the same set" : "";
        relay.notices().warn("turned away " + name + " (" + loss.reason() + ")" + cure);
      } else if (equals(agent)) {
        agent = null;
        if (!retired) {
          relay.count(Count.LINKS_LOST, saidGoodbye ? 0 : 1);
          String how = saidGoodbye ? " left" : " lost (" + loss.reason() + ")";
          relay.notices().say("agent " + name + how + ": clients are refused until one connects");
        }
      }
    }
  }
}
