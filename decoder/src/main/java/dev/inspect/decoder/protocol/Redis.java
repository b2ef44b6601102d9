package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Redis's RESP2 and RESP3. A command is an array of strings, or a line of words. Replies come in
 * turn, with pushed messages between them.
 *
 * <pre>
 * +simple  -error  :1  ,1.5  (123  #t  _      one line each
 * $3 bulk  !3 error  =7 txt:abc               a length, then that many bytes
 * *2 array  ~2 set  >2 push  %1 map  |1 attributes      a count, then that many values or pairs
 * </pre>
 */
public final class Redis implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  private static final Field COMMAND =
      FIELDS.add(Field.text("command", "The command, in capitals; on its reply too."));
  private static final Field ARGS =
      FIELDS.add(Field.text("args", "The first of its arguments.").repeated());
  private static final Field ARG_COUNT =
      FIELDS.add(Field.number("arg_count", "How many arguments it has."));
  private static final Field REPLY_TYPE =
      FIELDS.add(Field.text("reply_type", "The reply's RESP type, such as `bulk`."));
  private static final Field VALUES =
      FIELDS.add(Field.text("values", "The first of the reply's values, flattened.").repeated());
  private static final Field CHANNEL =
      FIELDS.add(
          Field.text("channel", "The channel of a published message, or of a subscription."));

  private static final String NAME = "redis";
  private static final int PORT = 6379;
  private static final String TYPES = "+-:,(#_$!=*~>%|";
  private static final List<String> TYPE_NAMES =
      List.of(
          "simple",
          "error",
          "integer",
          "double",
          "big_number",
          "boolean",
          "null",
          "bulk",
          "error",
          "verbatim",
          "array",
          "set",
          "push",
          "map",
          "attributes");
  private static final int MAX_DEPTH = 32;

  /** How many strings of a message are listed, and how many bytes of each. */
  private static final int MAX_WORDS = 64;

  private static final int MAX_WORD = 256;
  private static final int MAX_LINE = 200;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  @Override
  public List<String> exampleStream() {
    return List.of("*2\r\n$3\r\nGET\r\n$1\r\na\r\n", "$2\r\nhi\r\n");
  }

  @Override
  public List<String> aliases() {
    return List.of("resp");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    if (from.sourcePort() == PORT && TYPES.indexOf(data[at]) >= 0) {
      return Match.YES;
    }
    if (from.destinationPort() == PORT && from.startSeen() && Character.isLetter(data[at])) {
      return Match.YES;
    }
    return array(data, at, end).or(Match.prefix("+PONG\r\n", data, at, end));
  }

  /** Matches an array or a push that starts with a short string. */
  private static Match array(byte[] data, int at, int end) {
    if (data[at] != '*' && data[at] != '>') {
      return Match.NO;
    }
    int i = at + 1;
    while (i < end && i - at < 8 && Scan.isDigit(data[i])) {
      i++;
    }
    return Match.prefix("#\r\n$#\r\n", data, i - (i > at + 1 ? 1 : 0), end)
        .or(Match.prefix("#\r\n$##\r\n", data, i - (i > at + 1 ? 1 : 0), end));
  }

  @Override
  public Session open(Account account) {
    return new Connection(account);
  }

  private static final class Command extends Request {
    /** Those that block, or that the server answers by closing. */
    private static final Set<String> PATIENT =
        Set.of(
            "BLPOP",
            "BRPOP",
            "BRPOPLPUSH",
            "BLMOVE",
            "BLMPOP",
            "BZPOPMIN",
            "BZPOPMAX",
            "BZMPOP",
            "XREAD",
            "XREADGROUP",
            "WAIT",
            "WAITAOF",
            "SHUTDOWN",
            "QUIT",
            "SYNC",
            "PSYNC",
            "REPLCONF");

    /** How many replies are still due: each channel of a subscription gets its own. */
    long replies;

    Command(long time, String name, long replies) {
      super(time, name);
      this.replies = replies;
    }

    @Override
    public boolean patient() {
      return PATIENT.contains(label());
    }
  }

  private static final class Connection implements Session {
    final Requests<Command> commands;

    /** Whether the flow's client is the one that sends commands, once that is known. */
    @Nullable Boolean asGuessed;

    boolean subscribed;
    boolean silenced;
    boolean skipsNext;

    Connection(Account account) {
      commands = new Requests<>(account);
    }

    @Override
    public Parser parser(Channel channel) {
      return new Reader(channel, this);
    }
  }

  /** An array, map or the like that is being read. */
  private static final class Level {
    final char type;

    /** How many values it has, or -1 if a mark ends it. */
    final long size;

    long read;

    Level(char type, long size) {
      this.type = type;
      this.size = size;
    }
  }

  private static final class Reader extends Parser {
    private final Connection connection;
    private final Deque<Level> levels = new ArrayDeque<>(2);
    private final Body wire;
    private final Body string;
    private final List<String> words = new ArrayList<>();
    private final StringBuilder line = new StringBuilder();
    private long wordCount;
    private int charged;

    /** The type of the message being read, or zero between messages. */
    private char type;

    private boolean inString;
    private boolean inChunks;
    private boolean lostReplies;
    private int attributeDepth;
    private @Nullable Payload lastString;

    Reader(Channel channel, Connection connection) {
      super(channel);
      this.connection = connection;
      wire = new Body(channel.account());
      string = new Body(channel.account());
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      if (string.awaited() > 0) {
        int stop = string.read(data, at, end);
        record(data, at, stop);
        return stop;
      }
      int feed = lineFeed(data, at, end);
      if (feed < 0) {
        return at;
      }
      int stop = feed > at && data[feed - 1] == '\r' ? feed - 1 : feed;
      if (inString && stop > at) {
        throw new Malformed(NAME, "a string is longer than its length says");
      } else if (stop == at && !inString) {
        return feed + 1;
      }
      if (type == 0 && data[at] != '|' && levels.isEmpty()) {
        type = (char) data[at];
      }
      record(data, at, feed + 1);
      if (!inString) {
        value(data, at, stop);
      } else if (inChunks) {
        inString = false;
      } else {
        endString();
      }
      return feed + 1;
    }

    /** A lone string is its own payload; anything else is shown as it was sent. */
    private void record(byte[] data, int at, int end) {
      if (type != '$' && type != '=' && type != '!') {
        wire.add(data, at, end);
      }
    }

    private void value(byte[] data, int at, int end) throws Malformed {
      char mark = (char) data[at];
      String rest = Scan.string(data, at + 1, end);
      boolean streamed = rest.equals("?");
      if (inChunks != (mark == ';')) {
        throw new Malformed(NAME, "a streamed string is out of order");
      }
      switch (mark) {
        case '+', '-', ':', ',', '(' -> scalar(Payload.of(data, at + 1, end), false);
        case '#' -> literal(rest.equals("t") ? "true" : "false");
        case '_' -> nil();
        case '$', '!', '=', ';' -> {
          if (rest.equals("-1") && !inChunks) {
            nil();
          } else if (streamed) {
            inChunks = true;
          } else if (mark == ';' && count(rest) == 0) {
            endString();
          } else {
            string.expect(count(rest));
            inString = true;
          }
        }
        case '*', '~', '>', '%', '|' -> {
          if (rest.equals("-1")) {
            nil();
          } else {
            open(mark, streamed ? -1 : count(rest) * (mark == '%' || mark == '|' ? 2 : 1));
          }
        }
        default -> {
          if (mark == '.' && !levels.isEmpty() && levels.getLast().size < 0) {
            close();
          } else {
            inline(Scan.string(data, at, end));
          }
        }
      }
    }

    private static long count(String digits) throws Malformed {
      long count = Scan.number(digits, 10);
      if (count < 0) {
        throw new Malformed(NAME, "a length is not a number");
      }
      return count;
    }

    private void inline(String text) throws Malformed {
      if (!levels.isEmpty() || !Character.isLetter(text.charAt(0)) || !sendsCommands(true)) {
        throw new Malformed(NAME, "not a RESP value");
      }
      for (String word : text.split(" ", -1)) {
        if (!word.isEmpty()) {
          word(Scan.shorten(word, MAX_WORD));
        }
      }
      type = '*';
      emit(null);
    }

    private void open(char mark, long size) throws Malformed {
      if (levels.size() == MAX_DEPTH) {
        throw new Malformed(NAME, "nested more than " + MAX_DEPTH + " deep");
      }
      attributeDepth += mark == '|' ? 1 : 0;
      separate();
      append(mark == '%' ? "{" : "[");
      levels.addLast(new Level(mark, size));
      if (size == 0) {
        close();
      }
    }

    private void close() {
      char mark = levels.removeLast().type;
      append(mark == '%' ? "}" : "]");
      if (mark == '|') {
        attributeDepth--;
      } else {
        counted();
      }
    }

    private void endString() {
      inString = false;
      inChunks = false;
      scalar(string.take(), true);
    }

    private void nil() {
      type = levels.isEmpty() ? '_' : type;
      literal("nil");
    }

    private void literal(String text) {
      separate();
      append(text);
      word(text);
      counted();
    }

    private void scalar(Payload value, boolean quoted) {
      if (wordCount < MAX_WORDS) {
        int end = value.at() + Math.min(value.kept(), MAX_WORD);
        while (end < value.end()
            && end > value.at() + MAX_WORD - 3
            && (value.data()[end] & 0xc0) == 0x80) {
          end--;
        }
        boolean cut = end - value.at() < value.length();
        String text = Scan.string(value.data(), value.at(), end) + (cut ? "..." : "");
        separate();
        append(quoted ? '"' + text + '"' : text);
        word(text);
      } else {
        word("");
      }
      lastString = levels.isEmpty() ? value : null;
      counted();
    }

    private void word(String text) {
      if (attributeDepth == 0 && wordCount++ < MAX_WORDS) {
        words.add(text);
        charged += 64 + text.length();
        channel.account().charge(64 + text.length());
      }
    }

    private void separate() {
      Level level = levels.peekLast();
      if (level != null && level.read > 0) {
        append(level.type == '%' && level.read % 2 == 1 ? ": " : ", ");
      }
    }

    private void append(String text) {
      if (attributeDepth == 0 && line.length() <= MAX_LINE) {
        line.append(text);
      }
    }

    private void counted() {
      Level level = levels.peekLast();
      if (level == null) {
        emit(null);
      } else if (++level.read == level.size) {
        close();
      }
    }

    /** With no handshake and no usual port, the first message settles who the client is. */
    private boolean sendsCommands(boolean looksLikeOne) {
      if (connection.asGuessed == null) {
        boolean client =
            channel.startSeen()
                ? channel.fromClient()
                : channel.destinationPort() == PORT
                    || (channel.sourcePort() != PORT && looksLikeOne);
        connection.asGuessed = client == channel.fromClient();
      }
      return connection.asGuessed == channel.fromClient();
    }

    private void emit(@Nullable Cutoff why) {
      String first = words.isEmpty() ? "" : words.get(0);
      boolean delivers =
          first.equals("message") || first.equals("pmessage") || first.equals("smessage");
      Payload sent = wire.take();
      Message message =
          sendsCommands(type == '*' && !delivers) ? command(first) : reply(first, delivers);
      if (type != '_') {
        message.payload(lastString != null ? lastString : sent);
      }
      channel.emit(message.shown(Message.Shown.ON_REQUEST).cut(why));
      reset();
    }

    private void reset() {
      channel.account().charge(-charged);
      charged = 0;
      type = 0;
      wordCount = 0;
      attributeDepth = 0;
      lastString = null;
      words.clear();
      levels.clear();
      line.setLength(0);
    }

    private Message command(String first) {
      String name = first.toUpperCase(Locale.ROOT);
      List<String> args = words.subList(Math.min(1, words.size()), words.size());
      boolean unanswered = connection.skipsNext;
      String mode = name.equals("CLIENT") ? String.join(" ", args).toUpperCase(Locale.ROOT) : "";
      connection.skipsNext = mode.equals("REPLY SKIP");
      connection.silenced =
          mode.equals("REPLY OFF") || (connection.silenced && !mode.equals("REPLY ON"));
      Command command = null;
      if (!unanswered && !connection.silenced && !connection.skipsNext) {
        long replies = name.endsWith("SUBSCRIBE") ? wordCount - 1 : 1;
        command = new Command(channel.time(), name, replies);
        connection.commands.add(command);
      }
      List<String> masked = masked(name, args);
      Message message =
          new Message(NAME, "command", spell(name, masked))
              .asks(command)
              .with(COMMAND, name)
              .with(ARGS, args)
              .with(ARG_COUNT, Math.max(0, wordCount - 1));
      if (!masked.equals(args)) {
        String safe = spell(name, masked);
        message.secret(spell(name, args), () -> safe);
      }
      return message;
    }

    private static List<String> masked(String name, List<String> args) {
      List<String> masked = new ArrayList<>(args);
      for (int i = 0; i < args.size(); i++) {
        String before = i == 0 ? "" : args.get(i - 1);
        String earlier = i < 2 ? "" : args.get(i - 2);
        boolean secret =
            switch (name) {
              case "AUTH" -> i == args.size() - 1;
              case "HELLO" -> earlier.equalsIgnoreCase("AUTH");
              case "MIGRATE" ->
                  before.equalsIgnoreCase("AUTH") || earlier.equalsIgnoreCase("AUTH2");
              case "CONFIG" ->
                  before.equalsIgnoreCase("requirepass") || before.equalsIgnoreCase("masterauth");
              case "ACL" -> args.get(i).startsWith(">") || args.get(i).startsWith("<");
              default -> false;
            };
        if (secret) {
          masked.set(i, Secrets.MASK);
        }
      }
      return masked;
    }

    private String spell(String name, List<String> args) {
      StringJoiner text = new StringJoiner(" ").add(name);
      args.forEach(arg -> text.add(arg.isEmpty() || arg.contains(" ") ? '"' + arg + '"' : arg));
      return Scan.shorten(text + (wordCount > MAX_WORDS ? " ..." : ""), MAX_LINE);
    }

    private Message reply(String first, boolean delivers) {
      if (lostReplies) {
        connection.commands.realign();
        lostReplies = false;
      }
      Command command = connection.commands.peek();
      boolean listed = type == '*' || type == '>';
      boolean confirms = listed && words.size() == 3 && first.endsWith("subscribe");
      boolean expected = command != null && command.label().equalsIgnoreCase(first);
      boolean pushed =
          confirms
              ? !expected && (type == '>' || connection.subscribed)
              : type == '>' || (listed && delivers && (connection.subscribed || command == null));
      if (confirms && (expected || pushed)) {
        connection.subscribed = !words.get(2).equals("0");
      }
      Role role = Role.PART;
      if (pushed) {
        command = null;
      } else if (command == null || !confirms || --command.replies <= 0) {
        connection.commands.next();
        role = Role.REPLY;
      }
      String kind = TYPE_NAMES.get(Math.max(0, TYPES.indexOf(type)));
      String text = Scan.shorten(line.toString(), MAX_LINE);
      int channelAt = first.equals("pmessage") ? 2 : 1;
      boolean published = (pushed && delivers) || confirms;
      return new Message(NAME, pushed ? "push" : "reply", text)
          .about(command == null ? "" : command.label())
          .with(COMMAND, command == null ? "" : command.label())
          .with(REPLY_TYPE, kind)
          .with(VALUES, type == '_' ? List.of() : words)
          .with(CHANNEL, published && words.size() > channelAt ? words.get(channelAt) : "")
          .with(MessageFields.ERROR, kind.equals("error") ? first : "")
          .failed(kind.equals("error"))
          .answers(command, role);
    }

    @Override
    public boolean skip(long missing) {
      if (!string.skip(missing)) {
        return false;
      }
      wire.lose(missing);
      return true;
    }

    @Override
    public void abandon(Cutoff why) {
      Payload unfinished = string.take();
      if (inString && levels.isEmpty()) {
        lastString = unfinished;
      }
      inString = false;
      inChunks = false;
      if (lastString != null || !words.isEmpty()) {
        line.append("...");
        emit(why);
      }
      wire.take();
      reset();
      lostReplies = true;
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      if (connection.asGuessed != null && sendsCommands(true)) {
        return after == After.OTHER ? Match.NO : array(data, at, end);
      }
      // The values inside a reply look like replies, so only a segment's start will do.
      return Match.of(after == After.SEGMENT && TYPES.indexOf(data[at]) >= 0);
    }
  }
}
