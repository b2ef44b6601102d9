package dev.inspect.decoder.message;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Grep;
import dev.inspect.decoder.stream.StreamPrinter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns packets into messages: it owns the conversations, their alarms and their memory. */
public final class MessageView implements PacketSink {
  /**
   * What the view is made with.
   *
   * @param live whether someone is waiting for each record
   * @param faults told of each exception that a parser throws, which is a bug
   */
  public record Settings(
      Protocols protocols,
      Budget budget,
      @Nullable Grep grep,
      boolean showSecrets,
      boolean live,
      Consumer<RuntimeException> faults) {}

  /** A longer step between two packets counts as this, so that the clock cannot overflow. */
  private static final long LONGEST_STEP = 10_000_000_000L;

  final Settings settings;
  private final Printer printer;
  private final StreamPrinter fallback;
  private final PacketSink tracker;
  private final Set<Conversation> conversations = new HashSet<>();
  private final TreeSet<Direction> alarms =
      new TreeSet<>(
          Comparator.<Direction>comparingLong(direction -> direction.alarm)
              .thenComparingLong(Direction::id));
  private long stamp = Frame.NO_TIME;
  private long now;
  private long deliveries;
  private long errors;
  private long faults;

  /** {@code tracking} makes the sink that sorts packets into flows and calls their listeners. */
  public MessageView(
      Printer printer,
      Settings settings,
      Function<Function<Flow, StreamListener>, PacketSink> tracking) {
    this.printer = printer;
    this.settings = settings;
    fallback = new StreamPrinter(printer);
    tracker = tracking.apply(this::listener);
  }

  private StreamListener listener(Flow flow) {
    Conversation conversation = new Conversation(this, flow, fallback.listener(flow));
    conversations.add(conversation);
    return conversation;
  }

  void forget(Conversation conversation) {
    conversations.remove(conversation);
  }

  @Override
  public void packet(Packet packet) throws IOException {
    advance(packet.frame().time());
    tracker.packet(packet);
  }

  @Override
  public void tick(long time) throws IOException {
    advance(time);
    tracker.tick(time);
  }

  private void advance(long time) {
    if (time == Frame.NO_TIME) {
      return;
    }
    long step = stamp == Frame.NO_TIME ? 0 : time - stamp;
    // Stamps jitter; only a long way back is a clock that was reset.
    if (step >= 0 || step < -LONGEST_STEP) {
      stamp = time;
      now += Math.max(0, Math.min(step, LONGEST_STEP));
    }
    while (!alarms.isEmpty() && alarms.first().alarm <= now) {
      Direction due = alarms.first();
      cancelAlarm(due);
      due.conversation().wake(due);
    }
  }

  long now() {
    return now;
  }

  void setAlarm(Direction direction, long moment) {
    if (moment < direction.alarm) {
      cancelAlarm(direction);
      direction.alarm = moment;
      alarms.add(direction);
    }
  }

  void cancelAlarm(Direction direction) {
    if (direction.alarm != Long.MAX_VALUE) {
      alarms.remove(direction);
      direction.alarm = Long.MAX_VALUE;
    }
  }

  /** Notes that a conversation has had data, and keeps all of them within the budget. */
  void touch(Conversation active) {
    active.lastActive = ++deliveries;
    Budget budget = settings.budget();
    budget.recycle();
    if (budget.used() <= budget.total()) {
      return;
    }
    List<Conversation> holders = new ArrayList<>(conversations);
    // Those with less than their share are spared: they are not the cause.
    long share = budget.total() / 2 / holders.size();
    holders.removeIf(holder -> holder.account.held() <= share);
    holders.sort(Comparator.comparingLong(holder -> holder.lastActive));
    // Freeing a quarter at once keeps this search rare.
    for (int i = 0; i < holders.size() && budget.used() > budget.total() / 4 * 3; i++) {
      budget.count(Budget.Discard.FLOW);
      holders.get(i).reclaim();
    }
  }

  void print(Flow flow, Side from, long time, Message message) {
    errors += message.kind() == null ? 1 : 0;
    long sent = message.time() == Message.UNSET ? time : message.time();
    MessageReport report = new MessageReport(flow, from, sent, message, settings.showSecrets());
    if (settings.grep() == null || report.isSelectedBy(settings.grep())) {
      printer.print(report);
    }
  }

  void fault(RuntimeException fault) {
    faults++;
    settings.faults().accept(fault);
  }

  @Override
  public void flush() throws IOException {
    tracker.flush();
  }

  @Override
  public void finish() throws IOException {
    tracker.finish();
  }

  @Override
  public void summarize(Summary summary) {
    tracker.summarize(summary);
    summary.count(errors - faults, "parse error(s)");
    summary.count(faults, "flow(s) hit a fault in inspect (please report it)");
    settings.budget().summarize(summary);
  }
}
