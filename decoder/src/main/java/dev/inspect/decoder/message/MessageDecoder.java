package dev.inspect.decoder.message;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.record.Sink;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of flows into messages. It owns their conversations, and keeps them in budget.
 */
public final class MessageDecoder implements Sink {
  /**
   * How messages are read.
   *
   * @param live whether someone is waiting for each record
   * @param faults told of each exception that a parser throws, which is a bug
   */
  public record Settings(
      ProtocolMap protocols, Budget budget, boolean live, Consumer<RuntimeException> faults) {}

  final Settings settings;
  final MessageListener.Factory listeners;
  private final Set<Conversation> conversations = new HashSet<>();
  @Nullable KeySource keys;

  /** The flows that wait for a key. */
  final Set<KeyWait> waits = new LinkedHashSet<>();

  private final Summary undecrypted = new Summary();
  private boolean countsUndecrypted = true;
  private @Nullable ConnectionIds ids;
  private long keysVersion;
  private long deliveries;
  private long errors;
  private long faults;

  public MessageDecoder(Settings settings, MessageListener.Factory listeners) {
    this.settings = settings;
    this.listeners = listeners;
  }

  /**
   * Gives the parsers secrets. Of two decoders of the same flows, one {@code counts} what they
   * lack.
   */
  public MessageDecoder decryptWith(@Nullable KeySource secrets, boolean counts) {
    keys = secrets;
    countsUndecrypted = counts;
    return this;
  }

  void count(Undecrypted why) {
    undecrypted.count(
        countsUndecrypted ? 1 : 0, "connection(s) not decrypted (" + why.text() + ")");
  }

  /** Goes on with the flows whose keys have come. */
  @Override
  public void flush() {
    if (keys != null && !waits.isEmpty()) {
      keys.refresh();
      if (keysVersion != keys.version()) {
        keysVersion = keys.version();
        List.copyOf(waits).forEach(KeyWait::check);
      }
    }
  }

  /** Returns what reads a flow's bytes. */
  public StreamListener listener(Flow flow) {
    boolean unlikely =
        settings.budget().headsOnly()
            && !flow.tcp()
            && settings.protocols().byPort(false, flow.port(Side.SERVER), flow.port(Side.CLIENT))
                == null;
    return unlikely ? new ProbedFlow(flow) : converse(flow);
  }

  /**
   * Where nothing is shown, a UDP flow gets a conversation only if its first datagram needs one.
   */
  private final class ProbedFlow implements StreamListener {
    private final Flow flow;
    private @Nullable StreamListener next;

    ProbedFlow(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void data(Side from, long time, long offset, byte[] data, int at, int length) {
      if (next == null) {
        next =
            length > 0 && settings.protocols().probe(data, at, at + length) != null
                ? converse(flow)
                : NONE;
      }
      next.data(from, time, offset, data, at, length);
    }

    @Override
    public StreamListener successor() {
      return next == null ? this : next;
    }

    @Override
    public void gap(Side from, long time, long offset, long missing) {
      if (next != null) {
        next.gap(from, time, offset, missing);
      }
    }

    @Override
    public void close(long time) {
      if (next != null) {
        next.close(time);
      }
    }
  }

  private StreamListener converse(Flow flow) {
    Conversation conversation = new Conversation(this, flow);
    conversations.add(conversation);
    return conversation;
  }

  void forget(Conversation conversation) {
    conversations.remove(conversation);
    disclaim(conversation);
  }

  ConnectionIds ids() {
    ids = ids == null ? new ConnectionIds() : ids;
    return ids;
  }

  void disclaim(Conversation conversation) {
    if (ids != null) {
      ids.removeAll(conversation);
    }
  }

  ConnectionIds.@Nullable Claim claimOn(byte[] data, int at, int end) {
    return ids == null ? null : ids.find(data, at, end);
  }

  /** Notes that a conversation has had data, and keeps all of them within the budget. */
  void touch(Conversation active) {
    active.lastActive = ++deliveries;
    Budget budget = settings.budget();
    budget.recycle();
    if (budget.state() > budget.maxState()) {
      reclaim(true, budget.state(), budget.maxState());
    }
    if (budget.used() > budget.total()) {
      reclaim(false, budget.used(), budget.total());
    }
  }

  /**
   * Brings the state, or else what is unfinished, from its {@code level} to well under its {@code
   * limit}.
   */
  private void reclaim(boolean state, long level, long limit) {
    ToLongFunction<Account> kind = state ? Account::state : Account::held;
    List<Conversation> holders = new ArrayList<>(conversations);
    // Those with less than their share are spared: they are not the cause.
    long share = limit / 2 / holders.size();
    holders.removeIf(holder -> kind.applyAsLong(holder.account) <= share);
    holders.sort(Comparator.comparingLong(holder -> holder.lastActive));
    // Freeing a quarter at once keeps this search rare.
    long excess = level - limit / 4 * 3;
    for (int i = 0; i < holders.size() && excess > 0; i++) {
      excess -= kind.applyAsLong(holders.get(i).account);
      settings.budget().count(Budget.Discard.FLOW);
      holders.get(i).reclaim(state);
    }
  }

  void countError() {
    errors++;
  }

  void fault(RuntimeException fault) {
    faults++;
    settings.faults().accept(fault);
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(settings.budget().headsOnly() ? 0 : errors - faults, "parse error(s)");
    summary.count(faults, "flow(s) hit a fault in inspect (please report it)");
    summary.add(undecrypted);
    summary.count(
        settings.budget().headsOnly() ? 0 : settings.protocols().expectations.forgotten(),
        "old media port(s) or DHCP request(s) forgotten");
    settings.budget().summarize(summary);
  }
}
