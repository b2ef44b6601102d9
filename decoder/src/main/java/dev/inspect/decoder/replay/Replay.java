package dev.inspect.decoder.replay;

import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Pacer;
import dev.inspect.capture.Summary;
import dev.inspect.capture.live.Bpf;
import dev.inspect.capture.replay.UdpClients;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.PacketLoop;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.select.Selection;
import dev.inspect.decoder.view.Query;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sends the packets of a recording that a query selects, at their pace, once or several times. */
public final class Replay {
  private final Query.Packets wanted;
  private final @Nullable Search search;
  private final Predicate<Packet> selection;
  private final PacketSink sink;
  private final Pacer pacer;
  private long left;
  private boolean counted;

  private Replay(Query query, Predicate<Packet> selection, PacketSink sink, Pacer pacer) {
    wanted = query.packets();
    search = query.search();
    this.selection = selection;
    this.sink = sink;
    this.pacer = pacer;
    left = wanted.count();
  }

  /** Sends whole frames. */
  public static Replay ofFrames(Query query, FrameSink out, Pacer pacer) {
    return new Replay(query, query.packets().selection(), new FrameSender(out), pacer);
  }

  /** Sends what UDP clients sent. */
  public static Replay ofPayloads(Query query, UdpClients clients, Pacer pacer) {
    Selection selection = query.packets().selection();
    ClientPayloads payloads = new ClientPayloads(clients, selection.udp());
    return new Replay(query, selection.and(payloads::fromClient), payloads, pacer);
  }

  /** Whether the query's count is reached. */
  public boolean done() {
    return left <= 0;
  }

  /** Sends a recording once. What reading it counts is added the first time only. */
  public void send(FrameSource source, Summary summary) throws IOException {
    try (Bpf bpf =
        wanted.bpf().isBlank() ? null : Bpf.compile(wanted.bpf(), source.expectedLink())) {
      PacketLoop.Filters filters =
          new PacketLoop.Filters(
              bpf == null ? FrameFilter.ALL : bpf,
              selection,
              search == null ? null : search.compile(),
              left);
      PacketLoop loop =
          new PacketLoop(source, filters, List.of(new Paced(pacer, sink)), RecordSink.NONE);
      loop.run();
      left -= loop.selected();
      if (!counted) {
        counted = true;
        if (loop.selected() == 0) {
          summary.always(loop.seen(), "packet(s) seen");
        }
        loop.summarize(summary);
      }
    }
  }

  /** Adds what sending counted. */
  public void summarize(Summary summary) {
    sink.summarize(summary);
  }
}
