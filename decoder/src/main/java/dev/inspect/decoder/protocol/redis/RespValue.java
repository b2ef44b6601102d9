package dev.inspect.decoder.protocol.redis;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What has been read of one RESP value: its first strings, a line for people, and its bytes. */
final class RespValue {
  /** How many strings are listed, and how many bytes of each. */
  static final int MAX_WORDS = 64;

  static final int MAX_WORD = 256;
  static final int MAX_LINE = 200;
  private static final int MAX_DEPTH = 32;
  private static final int OVERHEAD = 384;
  private static final int LEVEL_COST = 48;

  /** An array, map or the like, of {@code size} values, or -1 if a mark ends it. */
  private static final class Level {
    final char type;
    final long size;
    long read;

    Level(char type, long size) {
      this.type = type;
      this.size = size;
    }
  }

  /** Where a password lies among the bytes. */
  private record Span(long start, long end) {}

  final List<String> words = new ArrayList<>();
  long wordCount;

  /** The mark that the value starts with, or zero while only attributes have come. */
  char type;

  private final Account account;
  private final Body wire;
  private final Deque<Level> levels = new ArrayDeque<>(2);
  private final StringBuilder line = new StringBuilder();
  private @Nullable StringBuilder maskedLine;
  private final List<Span> passwords = new ArrayList<>(0);

  /** Where the value of a secret setting starts, while it is being read; else -1. */
  private long passwordAt = -1;

  private @Nullable Payload payload;
  private int attributeDepth;
  private boolean complete;
  private long charged;

  RespValue(Account account) {
    this.account = account;
    wire = new Body(account);
    charge(OVERHEAD);
  }

  private void charge(long bytes) {
    charged += bytes;
    account.charge(bytes);
  }

  boolean complete() {
    return complete;
  }

  boolean nested() {
    return !levels.isEmpty();
  }

  /** Whether a mark may end the innermost array or map. */
  boolean awaitsEnd() {
    return nested() && levels.getLast().size < 0;
  }

  /** A lone string is its own payload; anything else is shown as it was sent. */
  void record(byte[] data, int at, int end) {
    if (type != '$' && type != '=' && type != '!') {
      wire.add(data, at, end);
    }
  }

  void lose(long missing) {
    wire.lose(missing);
  }

  void open(char mark, long size) throws Malformed {
    if (levels.size() == MAX_DEPTH) {
      throw new Malformed(Redis.NAME, "nested more than " + MAX_DEPTH + " deep");
    }
    attributeDepth += mark == '|' ? 1 : 0;
    separate();
    append(mark == '%' ? "{" : "[");
    levels.addLast(new Level(mark, size));
    charge(LEVEL_COST);
    if (size == 0) {
      close();
    }
  }

  void close() {
    char mark = levels.removeLast().type;
    charge(-LEVEL_COST);
    append(mark == '%' ? "}" : "]");
    if (mark == '|') {
      attributeDepth--;
    } else {
      counted();
    }
  }

  void nil() {
    type = nested() ? type : '_';
    literal("nil");
  }

  void literal(String text) {
    separate();
    append(text);
    word(text);
    counted();
  }

  void scalar(Payload value, boolean quoted) {
    boolean password = passwordAt >= 0 && value.length() > 0;
    if (password) {
      endPassword();
    }
    passwordAt = nested() && RedisSecrets.isSetting(value) ? wire.length() : -1;
    String text = "";
    if (wordCount < MAX_WORDS) {
      text = shortened(value);
      separate();
      String shown = quoted ? '"' + text + '"' : text;
      append(shown, password ? '"' + Secrets.MASK + '"' : shown);
    }
    word(text);
    payload = nested() ? null : value;
    counted();
  }

  /** Past the limit the last span grows, so that too much is masked and never too little. */
  private void endPassword() {
    long start = passwordAt;
    if (passwords.size() == MAX_WORDS) {
      start = passwords.remove(MAX_WORDS - 1).start;
    } else {
      charge(LEVEL_COST);
    }
    passwords.add(new Span(start, wire.length()));
    maskedLine = maskedLine == null ? new StringBuilder(line) : maskedLine;
  }

  private static String shortened(Payload value) {
    int end = value.at() + Math.min(value.kept(), MAX_WORD);
    while (end < value.end()
        && end > value.at() + MAX_WORD - 3
        && (value.data()[end] & 0xc0) == 0x80) {
      end--;
    }
    boolean cut = end - value.at() < value.length();
    return Scan.string(value.data(), value.at(), end) + (cut ? "..." : "");
  }

  /** Makes this the array that a line of words stands for. */
  void inline(List<String> all) {
    all.forEach(word -> word(Scan.shorten(word, MAX_WORD)));
    type = '*';
    complete = true;
  }

  private void word(String text) {
    if (attributeDepth == 0 && wordCount++ < MAX_WORDS) {
      words.add(text);
      charge(Footprint.of(text) + Footprint.SLOT);
    }
  }

  private void separate() {
    Level level = levels.peekLast();
    if (level != null && level.read > 0) {
      append(level.type == '%' && level.read % 2 == 1 ? ": " : ", ");
    }
  }

  private void append(String text) {
    append(text, text);
  }

  private void append(String text, String masked) {
    if (attributeDepth == 0 && line.length() <= MAX_LINE) {
      line.append(text);
      charge(4L * text.length());
      if (maskedLine != null) {
        maskedLine.append(masked);
      }
    }
  }

  private void counted() {
    Level level = levels.peekLast();
    if (level == null) {
      complete = true;
    } else if (++level.read == level.size) {
      close();
    }
  }

  /** Ends the value early, in {@code string} if that is given, and says if any of it came. */
  boolean cut(@Nullable Payload string) {
    payload = nested() ? null : string;
    if (passwordAt >= 0) {
      endPassword();
    }
    append("...");
    return payload != null || !words.isEmpty();
  }

  /** Gives the memory back. What this holds stays valid until the next packet. */
  void finish() {
    Payload sent = wire.take();
    payload = payload == null ? sent : payload;
    charge(-charged);
  }

  Payload payload() {
    return requireNonNull(payload);
  }

  /** A word, or "" if there are too few. */
  String word(int index) {
    return index < words.size() ? words.get(index) : "";
  }

  String line() {
    return Scan.shorten(line.toString(), MAX_LINE);
  }

  /** The line without the values of secret settings, or null if there are none. */
  @Nullable String maskedLine() {
    return maskedLine == null ? null : Scan.shorten(maskedLine.toString(), MAX_LINE);
  }

  /** The payload, likewise. */
  String maskedPayload() {
    Payload sent = payload();
    StringBuilder text = new StringBuilder();
    int done = 0;
    for (Span password : passwords) {
      text.append(Scan.string(sent.data(), done, (int) Math.min(password.start, sent.kept())));
      text.append(Secrets.MASK).append("\r\n");
      done = (int) Math.min(password.end, sent.kept());
    }
    return text.append(Scan.string(sent.data(), done, sent.kept())).toString();
  }
}
