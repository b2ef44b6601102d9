package dev.inspect.decoder.message;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Session;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Feeds one direction of a flow to its parser, and finds the place again when that is lost. */
final class Direction implements Channel {
  private static final byte[] NONE = {};
  private static final String GAP = "cut by a gap";

  private final Conversation conversation;
  private final Side side;
  private Session session;
  private @Nullable Parser parser;
  private long time = Frame.NO_TIME;

  /** The bytes that the parser left unread. */
  private byte[] held = NONE;

  private int heldSize;

  /** The stream offset of index 0 in the array being parsed, or in the held bytes. */
  private long origin;

  private boolean lost;

  /** What came before the first byte not yet read. */
  private Parser.After after = Parser.After.SEGMENT;

  /** Whether bytes went missing before the protocol was known, which its parser must learn. */
  private boolean earlyGap;

  private boolean running;

  /** When the parser is to be woken; it orders the view's alarms. */
  long alarm = Long.MAX_VALUE;

  Direction(Conversation conversation, Side side, Session session) {
    this.conversation = conversation;
    this.side = side;
    this.session = session;
    lost = !(session instanceof Recognition) && !startSeen();
  }

  /** Tells apart directions whose alarms are at the same time. */
  long id() {
    return 2 * conversation.flow.id() + (fromClient() ? 0 : 1);
  }

  Conversation conversation() {
    return conversation;
  }

  private Parser parser() {
    if (parser == null) {
      parser = session.parser(this);
      if (earlyGap && !(parser instanceof Recognition.Recognizer)) {
        earlyGap = false;
        parser.abandon(GAP);
      }
    }
    return parser;
  }

  void data(long sent, long offset, byte[] data, int at, int end) {
    time = sent;
    if (heldSize == 0) {
      after = Parser.After.SEGMENT;
      origin = offset - at;
      keep(data, run(data, at, end, at), end);
    } else {
      int segment = heldSize;
      append(data, at, end);
      keep(held, run(held, 0, heldSize, segment), heldSize);
    }
    if (!tcp()) {
      end(true);
      parser = null;
      lost = false;
    }
  }

  boolean holds() {
    return heldSize > 0 && !running;
  }

  /** Offers the held bytes again. */
  void retry() {
    keep(held, run(held, 0, heldSize, -1), heldSize);
  }

  /** Has the other direction decide on the bytes that it holds for recognition: they came first. */
  void hurryPeer() {
    Direction peer = conversation.existing(side.other());
    if (peer != null) {
      peer.hurry();
    }
  }

  private void hurry() {
    if (parser instanceof Recognition.Recognizer waiting) {
      waiting.wake();
    }
  }

  /** Parses as far as it can, and returns where it stopped. A segment starts at {@code segment}. */
  private int run(byte[] data, int start, int end, int segment) {
    running = true;
    int at = start;
    int rejected = -1;
    while (at < end) {
      if (lost) {
        at = seek(data, at, end, segment, rejected);
        if (lost) {
          break;
        }
      }
      Parser current = parser();
      try {
        int next = current.parse(data, at, end);
        if (next == at && parser != null) {
          if (end - at <= Parser.MAX_UNREAD) {
            break;
          }
          String limit = (Parser.MAX_UNREAD >> 10) + " KiB";
          throw new Malformed(conversation.protocolName(), "a line is longer than " + limit);
        }
        at = next;
      } catch (Malformed e) {
        emit(e.toMessage());
        lose("cut by an error");
        rejected = at;
      }
    }
    running = false;
    return at;
  }

  /** Shows bytes as data up to the next place where a message starts, or may. */
  private int seek(byte[] data, int start, int end, int segment, int rejected) {
    Parser current = parser();
    int at = start;
    for (; at < end; at++) {
      after = at == segment ? Parser.After.SEGMENT : after;
      Match match = at == rejected ? Match.NO : current.resumesAt(data, at, end, after);
      if (match == Match.YES || (match == Match.MAYBE && end - at <= Parser.MAX_UNREAD)) {
        lost = match != Match.YES;
        break;
      }
      after = data[at] == '\n' ? Parser.After.LINE : Parser.After.OTHER;
    }
    unparsed(data, start, at);
    return at;
  }

  private void lose(String why) {
    parser().abandon(why);
    parser().forgetUnread();
    lost = true;
  }

  private void keep(byte[] data, int at, int end) {
    origin += at;
    heldSize = 0;
    if (at == end) {
      account().charge(-held.length);
      held = NONE;
    } else if (at == 0 && data == held) {
      heldSize = end;
    } else {
      append(data, at, end);
    }
  }

  private void append(byte[] data, int at, int end) {
    int size = heldSize + end - at;
    if (size > held.length) {
      int capacity = Math.max(size, 2 * heldSize);
      account().charge(capacity - held.length);
      held = Arrays.copyOf(held, capacity);
    }
    System.arraycopy(data, at, held, heldSize, end - at);
    heldSize = size;
  }

  void gap(long sent, long offset, long missing) {
    time = sent;
    hurry();
    conversation.showGap(side, sent, offset, missing);
    if (!tcp() || (!lost && heldSize == 0 && parser().skip(missing))) {
      return;
    }
    parser().interrupt(held, 0, heldSize, GAP);
    earlyGap = parser instanceof Recognition.Recognizer;
    parser().forgetUnread();
    keep(held, heldSize, heldSize);
    lost = true;
  }

  /** Ends the stream: {@code closed} by its sender, or else just no longer followed. */
  void end(boolean closed) {
    hurry();
    if (parser != null) {
      parser.end(held, 0, heldSize, closed);
      parser.forgetUnread();
    }
    keep(held, heldSize, heldSize);
    conversation.view.cancelAlarm(this);
  }

  void wake() {
    if (parser != null) {
      parser.wake();
    }
  }

  @Nullable Protocol upgraded() {
    return parser == null ? null : parser.upgraded();
  }

  /** Emits what is unfinished, before {@link #restart}. */
  void interrupt(String why) {
    if (parser != null) {
      parser.interrupt(held, 0, heldSize, why);
    }
  }

  /** Forgets everything, after the account was cleared. */
  void restart(Session fresh) {
    held = NONE;
    heldSize = 0;
    running = false;
    conversation.view.cancelAlarm(this);
    handOver(fresh, !tcp());
  }

  /** Unless the next byte is known to start a message, the parser is asked where one does. */
  void handOver(Session next, boolean aligned) {
    session = next;
    parser = null;
    lost = !aligned;
    after = Parser.After.SEGMENT;
  }

  @Override
  public void handOver(Session next) {
    handOver(next, true);
  }

  @Override
  public Session recognition() {
    return new Recognition(conversation);
  }

  @Override
  public void emit(Message message) {
    conversation.view.print(conversation.flow, side, time, message);
  }

  @Override
  public void unparsed(byte[] data, int at, int end) {
    if (end > at) {
      conversation.unparsed(side, time, origin + at, data, at, end - at);
    }
  }

  @Override
  public void wakeAt(long moment) {
    conversation.view.setAlarm(this, moment);
  }

  @Override
  public boolean tcp() {
    return conversation.flow.tcp();
  }

  @Override
  public boolean fromClient() {
    return side == Side.CLIENT;
  }

  @Override
  public boolean startSeen() {
    return conversation.flow.startSeen(side);
  }

  @Override
  public int sourcePort() {
    return conversation.flow.port(side);
  }

  @Override
  public int destinationPort() {
    return conversation.flow.port(side.other());
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public long now() {
    return conversation.view.now();
  }

  @Override
  public Account account() {
    return conversation.account;
  }
}
