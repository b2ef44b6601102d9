package dev.inspect.decoder.finding;

import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Account;
import org.jspecify.annotations.Nullable;

/** Diagnoses the flows of one run. */
public final class Diagnoses {
  final FindingListener listener;
  final boolean prompt;
  final @Nullable HostSockets host;
  final DuplicateSegments copies = new DuplicateSegments();
  final Neighbours neighbours = new Neighbours();

  /** With {@code prompt}, findings are also given as they are seen, and not only at the end. */
  public Diagnoses(FindingListener listener, boolean prompt) {
    this(listener, prompt, null);
  }

  /** With {@code host}, the packets are that host's, and its sockets are asked about trouble. */
  public Diagnoses(FindingListener listener, boolean prompt, @Nullable HostSockets host) {
    this.host = host;
    this.listener = listener;
    this.prompt = prompt;
  }

  public FlowMonitor monitor(Flow flow) {
    return flow.tcp() || host != null ? new Diagnosis(this, flow) : new LoneDatagram(this, flow);
  }

  /** Returns what takes the messages of a flow that has a {@link #monitor}, from both its sides. */
  public static MessageListener messages(Flow flow, Account account) {
    FlowMonitor monitor = flow.monitor().own();
    return new MessageEvidence(
        monitor instanceof LoneDatagram lone ? lone.diagnosis() : (Diagnosis) monitor, account);
  }
}
