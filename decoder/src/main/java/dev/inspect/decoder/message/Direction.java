package dev.inspect.decoder.message;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Expectation;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Feeds one direction of a flow, or of a stream inside one, to its parser, and finds the place
 * again when that is lost.
 */
final class Direction extends FlowChannel implements ChildStream {
  private static final byte[] NONE = {};
  private static final int CHILD_COST = 256;

  /** An idle session, and each of its parsers. Those that hold more charge that themselves. */
  static final int SESSION_COST = 288;

  private static final int PARSER_COST = 208;

  /** The session that a child began with, by which its parent knows it. */
  private final @Nullable Session first;

  private short charged;
  private Session session;
  private @Nullable Parser parser;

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

  /** The streams that the parser has opened, by the session that each began with. */
  private Map<Session, Direction> children = Map.of();

  /** The offset of a child's next byte. */
  private long position;

  Direction(Conversation conversation, Side side, Session session, @Nullable Direction parent) {
    super(conversation, side, parent);
    this.session = session;
    first = parent == null ? null : session;
    lost = !(session instanceof Recognition) && !startSeen();
  }

  private Parser parser() {
    if (parser == null) {
      parser = session.parser(this);
      if (charged == 0 && !(parser instanceof Recognition.Recognizer)) {
        Direction peer = peer();
        charged = (short) (PARSER_COST + (peer == null || peer.charged == 0 ? SESSION_COST : 0));
        account().chargeState(charged);
      }
      if (earlyGap && !(parser instanceof Recognition.Recognizer)) {
        earlyGap = false;
        parser.abandon(Cutoff.GAP);
      }
    }
    return parser;
  }

  /** Reads one datagram of a protocol that runs on them. */
  void datagram(long sent, long offset, DatagramSession reader, Payload datagram) {
    time = sent;
    origin = offset - datagram.at();
    try {
      reader.read(this, datagram);
    } catch (Malformed e) {
      emit(e.toMessage());
      unparsed(datagram.data(), datagram.at(), datagram.end());
    }
  }

  @Override
  public void data(byte[] data, int at, int end) {
    position += end - at;
    data(requireNonNull(parent).time, position - (end - at), data, at, end);
  }

  void data(long sent, long offset, byte[] data, int at, int end) {
    time = sent;
    if (offset == 0 && parent == null && fromClient() && isStream() && startSeen()) {
      session = conversation.withPreamble(this, session, data, at, end);
    }
    if (heldSize == 0) {
      after = Parser.After.SEGMENT;
      origin = offset - at;
      keep(data, run(data, at, end, at), end);
    } else {
      int segment = heldSize;
      append(data, at, end);
      keep(held, run(held, 0, heldSize, segment), heldSize);
    }
    if (!isStream()) {
      close(true);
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
    Direction peer = peer();
    if (peer != null) {
      peer.hurry();
    }
  }

  private @Nullable Direction peer() {
    if (parent == null) {
      return conversation.existing(side.other());
    }
    Direction other = parent.peer();
    return other == null ? null : other.children.get(first);
  }

  /** Starts reading a protocol that was recognised here. */
  Session begin(StreamProtocol protocol) {
    if (parent == null) {
      conversation.recognized(protocol);
    }
    return protocol.open(account());
  }

  private void hurry() {
    if (parser instanceof Recognition.Recognizer waiting) {
      waiting.wake();
    }
    hurryChildren();
  }

  @Override
  void hurryChildren() {
    if (!children.isEmpty()) {
      List.copyOf(children.values()).forEach(Direction::hurry);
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
          if (end - at <= Parser.MAX_UNREAD || conversation.paused()) {
            break;
          }
          String limit = (Parser.MAX_UNREAD >> 10) + " KiB";
          throw new Malformed(conversation.protocolName(), "a line is longer than " + limit);
        }
        at = next;
      } catch (Malformed e) {
        emit(e.toMessage());
        lose(Cutoff.ERROR);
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

  private void lose(Cutoff why) {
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

  @Override
  public void gap(long missing) {
    position += missing;
    gap(requireNonNull(parent).time, position - missing, missing);
  }

  void gap(long sent, long offset, long missing) {
    time = sent;
    hurry();
    if (parent == null) {
      conversation.listener.gap(side, sent, offset, missing);
    }
    if (!isStream() || (!lost && heldSize == 0 && parser().skip(missing))) {
      return;
    }
    losePlace();
  }

  @Override
  public void lose() {
    hurry();
    losePlace();
  }

  private void losePlace() {
    parser().interrupt(held, 0, heldSize, Cutoff.GAP);
    earlyGap = parser instanceof Recognition.Recognizer;
    parser().forgetUnread();
    keep(held, heldSize, heldSize);
    lost = true;
  }

  @Nullable StreamProtocol upgraded() {
    return parser == null ? null : parser.upgraded();
  }

  @Override
  public void close(boolean closed) {
    hurry();
    if (parser != null) {
      parser.end(held, 0, heldSize, closed);
      parser.forgetUnread();
    }
    keep(held, heldSize, heldSize);
    conversation.flow.timers().cancel(this);
    for (Direction child : List.copyOf(children.values())) {
      child.close(closed);
    }
    if (parent != null && parent.children.containsKey(first)) {
      parent.children.remove(first);
      account().chargeState(-CHILD_COST - charged);
    }
  }

  @Override
  protected void ring() {
    if (parser != null) {
      conversation.guard(this, parser::wake);
    }
  }

  /** Emits what is unfinished, before {@link #restart}. */
  void interrupt(Cutoff why) {
    for (Direction child : List.copyOf(children.values())) {
      child.interrupt(why);
    }
    if (parser != null) {
      parser.interrupt(held, 0, heldSize, why);
    }
  }

  /** Forgets everything, after the account was cleared. */
  void restart(Session fresh) {
    children.values().forEach(child -> child.restart(fresh));
    children = Map.of();
    held = NONE;
    heldSize = 0;
    charged = 0;
    running = false;
    conversation.flow.timers().cancel(this);
    handOver(fresh, !isStream());
  }

  @Override
  public ChildStream open(Session inner) {
    children = children.isEmpty() ? new LinkedHashMap<>(2) : children;
    Direction child = children.get(inner);
    if (child == null) {
      child = new Direction(conversation, side, inner, this);
      children.put(inner, child);
      account().chargeState(CHILD_COST);
    }
    return child;
  }

  @Override
  public ChildStream openDecrypted(Session inner) {
    Direction child = (Direction) open(inner);
    child.decrypted = true;
    return child;
  }

  @Override
  public boolean awaitKeys() {
    return conversation.awaitKeys(this);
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
    StreamProtocol named = parent == null ? conversation.inside : null;
    return named == null ? new Recognition(conversation) : named.open(account());
  }

  @Override
  public void unparsed(byte[] data, int at, int end) {
    if (end > at && decrypted) {
      conversation.listener.plaintext(side, time, origin + at, data, at, end - at);
    } else if (end > at) {
      conversation.listener.data(side, time, origin + at, data, at, end - at);
    }
  }

  @Override
  public Expectations expectations() {
    return conversation.protocols().expectations;
  }

  @Override
  public @Nullable Expectation expected() {
    return conversation.protocols().expected(conversation.flow, side);
  }
}
