package dev.inspect.decoder.view;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Diagnoses;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.MonitorTee;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.flow.stream.Backlogs;
import dev.inspect.decoder.flow.stream.SideFilter;
import dev.inspect.decoder.flow.stream.StreamFiles;
import dev.inspect.decoder.flow.stream.StreamSearch;
import dev.inspect.decoder.flow.stream.StreamTee;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.MessageDecoder;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.MessageTee;
import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.protocol.http.DescriptorSet;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.Sink;
import dev.inspect.decoder.select.Search;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends the bytes and the findings of the wanted flows where they are wanted. */
public final class FlowRouter implements FindingListener, Sink {
  private final Query query;
  private final @Nullable KeySource keys;
  private final @Nullable DescriptorSet descriptors;
  private final Query.Flows wanted;
  private final FlowTracker tracker;
  private final @Nullable StreamFiles files;
  private final @Nullable StreamSearch search;
  private final @Nullable Backlogs backlogs;
  private @Nullable Function<Flow, StreamListener> listeners;
  private @Nullable Function<Flow, FlowMonitor> onlookers;
  private @Nullable MessageDecoder messages;
  private @Nullable MessageDecoder plaintext;
  private FindingListener findings = new FindingListener() {};
  private @Nullable RecordSink announcer;
  private @Nullable Diagnoses diagnoses;
  private @Nullable HostSockets host;
  private boolean prompt;

  public FlowRouter(Query query) throws IOException {
    this(query, null);
  }

  public FlowRouter(Query query, @Nullable KeySource keys) throws IOException {
    this.query = query;
    this.keys = keys;
    List<Path> sets = query.messages().descriptorSets();
    descriptors = sets.isEmpty() ? null : DescriptorSet.read(sets);
    wanted = query.flows();
    // Messages are searched one by one, after they are read.
    Search pattern = query.view().readsMessages() ? null : query.search();
    Path folder = wanted.folder();
    files = folder == null ? null : new StreamFiles(folder);
    search = pattern == null ? null : new StreamSearch(pattern.compile());
    backlogs = search == null ? null : new Backlogs(search);
    tracker = new FlowTracker(wanted.limits(), this::listener, this::monitor);
    for (Sink sink : new @Nullable Sink[] {files, search, backlogs, this}) {
      if (sink != null) {
        attach(sink);
      }
    }
  }

  /** Returns the sink for packets, once all that is wanted has been said. */
  public FlowTracker tracker() {
    readHeads();
    return tracker;
  }

  void attach(Sink sink) {
    tracker.attach(sink);
  }

  /** Gives the bytes to listeners. */
  public void bytes(Function<Flow, StreamListener> next) {
    listeners = next;
  }

  /** Gives the messages of both sides to listeners. Ask for any findings first. */
  void messages(boolean live, MessageListener.Factory next) {
    MessageListener.Factory both =
        (flow, account) ->
            new MessageTee(next.open(flow, account), Diagnoses.messages(flow, account));
    int maxBody = query.messages().maxBody();
    messages =
        diagnoses == null
            ? decoder(Budget.withoutFindings(maxBody), live, next)
            : decoder(new Budget(maxBody), live, both);
  }

  /** Has messages read for the detectors alone, unless they are read anyway. */
  private void readHeads() {
    if (messages == null && diagnoses != null) {
      messages = decoder(Budget.forHeads(), prompt, Diagnoses::messages);
    }
  }

  private MessageDecoder decoder(Budget budget, boolean live, MessageListener.Factory next) {
    DescriptorSet given = descriptors;
    if (given != null) {
      budget.shared(DescriptorSet.class, unused -> given);
    }
    ProtocolMap protocols = Protocols.map(query.messages().assignments());
    MessageDecoder decoder =
        new MessageDecoder(new MessageDecoder.Settings(protocols, budget, live, fault -> {}), next);
    boolean keysGiven = !query.decryption().keyLogs().isEmpty() && plaintext == null;
    attach(decoder.decryptWith(keys, !budget.headsOnly() || keysGiven));
    return decoder;
  }

  /** Decrypts the bytes before they are searched, saved or given to listeners. */
  void plaintext(boolean live) {
    plaintext = Plaintext.decoder(live, this::byteListener).decryptWith(keys, messages == null);
    attach(plaintext);
  }

  /** Has findings completed by the host whose packets these are, if any. Say it before the rest. */
  public void host(@Nullable HostSockets sockets) {
    host = sockets;
  }

  /** Gives the findings to a listener: with {@code asSeen}, also before their flow is gone. */
  public void findings(FindingListener next, boolean asSeen) {
    findings = next;
    diagnose(asSeen);
  }

  /** Shows the packets of diagnosed flows to monitors. */
  void watch(Function<Flow, FlowMonitor> next) {
    onlookers = next;
  }

  /** Gives each finding as a record when it is seen. */
  void announce(RecordSink records) {
    announcer = records;
    diagnose(true);
  }

  private void diagnose(boolean asSeen) {
    prompt |= asSeen;
    diagnoses = new Diagnoses(this, prompt, host);
  }

  private boolean chosen(Flow flow) {
    Long only = wanted.only();
    return only == null || only == flow.id();
  }

  private boolean matches(Flow flow) {
    return search == null || search.selects(flow);
  }

  private StreamListener listener(Flow flow) {
    if (!chosen(flow)) {
      return StreamListener.NONE;
    }
    StreamListener bytes = plaintext == null ? byteListener(flow) : plaintext.listener(flow);
    if (messages == null) {
      return bytes;
    }
    return bytes == StreamListener.NONE
        ? messages.listener(flow)
        : new StreamTee(messages.listener(flow), bytes);
  }

  private StreamListener byteListener(Flow flow) {
    StreamListener next = listeners == null ? null : listeners.apply(flow);
    if (files != null) {
      next = next == null ? files.listener(flow) : new StreamTee(next, files.listener(flow));
    }
    Side side = wanted.side();
    if (next != null && side != null) {
      next = new SideFilter(side, next);
    }
    if (search != null && backlogs != null) {
      StreamListener scan = search.listener(flow);
      return next == null ? scan : new StreamTee(scan, backlogs.listener(flow, next));
    }
    return next == null ? StreamListener.NONE : next;
  }

  private FlowMonitor monitor(Flow flow) {
    if (diagnoses == null || !chosen(flow)) {
      return FlowMonitor.NONE;
    }
    if (search == null) {
      findings.opened(flow);
    }
    FlowMonitor own = diagnoses.monitor(flow);
    return onlookers == null ? own : MonitorTee.of(own, onlookers.apply(flow));
  }

  @Override
  public void found(Flow flow, Finding finding) {
    if (matches(flow)) {
      findings.found(flow, finding);
      if (announcer != null) {
        announcer.accept(new FindingRecord(flow, tracker.time(), finding));
      }
    }
  }

  @Override
  public void withdrawn(Flow flow, Code code) {
    findings.withdrawn(flow, code);
  }

  @Override
  public void closed(Flow flow, List<Finding> standing) {
    if (matches(flow)) {
      findings.closed(flow, standing);
    }
  }

  /** Silence would look like an empty flow. */
  @Override
  public void summarize(Summary summary) {
    Long only = wanted.only();
    if (only != null && only > tracker.flows()) {
      summary.always(tracker.flows(), "flow(s) in all, so there is no flow " + only);
    }
  }
}
