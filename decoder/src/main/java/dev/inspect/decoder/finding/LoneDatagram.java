package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.GapCause;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the {@link Diagnosis} of a UDP flow until more happens than one datagram. A flood
 * fills the table with such flows, and the collector copies every byte that they keep.
 */
final class LoneDatagram implements FlowMonitor {
  private final Diagnoses run;
  private final Flow flow;
  private @Nullable StrayReplyDetector first;
  private @Nullable Diagnosis diagnosis;

  LoneDatagram(Diagnoses run, Flow flow) {
    this.run = run;
    this.flow = flow;
  }

  Diagnosis diagnosis() {
    if (diagnosis == null) {
      diagnosis = first == null ? new Diagnosis(run, flow) : new Diagnosis(run, flow, first);
    }
    return diagnosis;
  }

  /** Whether there is nothing to find, so far. */
  private boolean isQuiet() {
    return diagnosis == null && (first == null || first.since() == NEVER);
  }

  @Override
  public void datagram(Side from, Packet packet, long now) {
    if (diagnosis == null && first == null && run.neighbours.asker(packet.endpoints()) == null) {
      first = StrayReplyDetector.of(flow, from, packet);
      if (first != null) {
        first.datagram(from, packet, now, run.neighbours);
        return;
      }
    }
    diagnosis().datagram(from, packet, now);
  }

  @Override
  public void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {
    diagnosis().fragmentsLost(from, firstPacket, lastPacket, reported);
  }

  @Override
  public void tooBig(Side from, Packet icmp) {
    diagnosis().tooBig(from, icmp);
  }

  @Override
  public void unreachable(Side from, Packet icmp) {
    diagnosis().unreachable(from, icmp);
  }

  @Override
  public void missed(Side from, long bytes, GapCause cause, long number) {
    diagnosis().missed(from, bytes, cause, number);
  }

  @Override
  public long deadline(long now) {
    return isQuiet() ? NEVER : diagnosis().deadline(now);
  }

  @Override
  public void wake(long now) {
    diagnosis().wake(now);
  }

  @Override
  public void close(long now) {
    if (isQuiet()) {
      run.listener.closed(flow, List.of());
    } else {
      diagnosis().close(now);
    }
  }
}
