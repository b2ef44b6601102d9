package dev.inspect.decoder.protocol.redis;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Says what each value on a connection is. Replies come in turn, with pushed messages between them.
 * Once a replica has joined, both sides send commands, and neither replies.
 */
final class RedisConnection {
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

    boolean holdsPassword;
    boolean makesPassword;

    Command(long time, String name, long replies) {
      super(time, name);
      this.replies = replies;
    }

    @Override
    public boolean patient() {
      return PATIENT.contains(label());
    }
  }

  private final Requests<Command> commands;

  /** Whether the flow's client is the one that sends commands, once that is known. */
  private @Nullable Boolean asGuessed;

  private boolean subscribed;
  private boolean silenced;
  private boolean skipsNext;
  private boolean clientLost;
  private boolean serverLost;
  private boolean resyncs;
  private boolean replicates;
  private boolean acknowledged;

  RedisConnection(Account account) {
    commands = new Requests<>(account);
  }

  boolean rolesKnown() {
    return asGuessed != null;
  }

  /** With no handshake and no usual port, the first message settles who the client is. */
  boolean sendsCommands(Channel channel, boolean looksLikeOne) {
    if (asGuessed == null) {
      boolean client =
          channel.startSeen()
              ? channel.fromClient()
              : Redis.isUsualPort(channel.destinationPort())
                  || (!Redis.isUsualPort(channel.sourcePort()) && looksLikeOne);
      asGuessed = client == channel.fromClient();
    }
    return replicates || asGuessed == channel.fromClient();
  }

  /** Notes that messages of one direction may have gone by unread. */
  void lost(Channel channel) {
    clientLost |= channel.fromClient();
    serverLost |= !channel.fromClient();
  }

  boolean awaitsSnapshot() {
    Command next = commands.peek();
    return resyncs || (next != null && next.label().equals("SYNC"));
  }

  /** Whether the replica has said how far it is, which it does only after its snapshot. */
  boolean acknowledged() {
    return acknowledged;
  }

  /** Makes a snapshot the reply to SYNC, if that asked for it. Commands follow it. */
  Message snapshot(Message message) {
    Command asked = commands.next();
    resyncs = false;
    replicates = true;
    return asked == null ? message : message.answers(asked);
  }

  Message message(Channel channel, RespValue value) {
    String first = value.word(0);
    boolean delivers =
        first.equals("message") || first.equals("pmessage") || first.equals("smessage");
    if (value.type == '*' && first.equalsIgnoreCase("REPLCONF")) {
      noteReplica(value.word(1));
    }
    boolean commanded = sendsCommands(channel, value.type == '*' && !delivers);
    return commanded && (!replicates || value.type == '*')
        ? command(channel, value)
        : reply(channel, value, delivers);
  }

  /** In a capture that began late, this is the first sign that the link is a replica's. */
  private void noteReplica(String option) {
    acknowledged |= option.equalsIgnoreCase("ACK");
    if (!replicates && (acknowledged || option.equalsIgnoreCase("GETACK"))) {
      replicates = true;
      commands.withdraw();
    }
  }

  private Message command(Channel channel, RespValue value) {
    String name = value.word(0).toUpperCase(Locale.ROOT);
    List<String> args = value.words.subList(Math.min(1, value.words.size()), value.words.size());
    List<String> masked = RedisSecrets.masked(name, args);
    // A password may be among the bytes that are not listed.
    boolean partial = !value.complete() || value.wordCount > RespValue.MAX_WORDS;
    boolean secret = RedisSecrets.concerns(name) && (partial || !masked.equals(args));
    Command command = null;
    if (getsReply(name, args)) {
      command =
          new Command(channel.time(), name, name.endsWith("SUBSCRIBE") ? value.wordCount - 1 : 1);
      command.holdsPassword = secret;
      command.makesPassword = name.equals("ACL") && value.word(1).equalsIgnoreCase("GENPASS");
      commands.add(command);
    }
    String safe = spell(name, masked, value);
    Message message =
        new Message(Redis.NAME, "command", safe)
            .asks(command)
            .with(Redis.COMMAND, name)
            .with(Redis.ARGS, args)
            .with(Redis.ARG_COUNT, Math.max(0, value.wordCount - 1));
    return secret ? message.secret(spell(name, args, value), () -> safe) : message;
  }

  private boolean getsReply(String name, List<String> args) {
    boolean skipped = skipsNext;
    String mode = name.equals("CLIENT") ? String.join(" ", args).toUpperCase(Locale.ROOT) : "";
    skipsNext = mode.equals("REPLY SKIP");
    silenced = mode.equals("REPLY OFF") || (silenced && !mode.equals("REPLY ON"));
    return !skipped && !silenced && !skipsNext && !replicates;
  }

  private static String spell(String name, List<String> args, RespValue value) {
    StringJoiner text = new StringJoiner(" ").add(name);
    args.forEach(arg -> text.add(arg.isEmpty() || arg.contains(" ") ? '"' + arg + '"' : arg));
    return Scan.shorten(
        text + (value.wordCount > RespValue.MAX_WORDS ? " ..." : ""), RespValue.MAX_LINE);
  }

  private Message reply(Channel channel, RespValue value, boolean delivers) {
    if (channel.fromClient() ? clientLost : serverLost) {
      commands.realign();
      clientLost = false;
      serverLost = false;
    }
    String first = value.word(0);
    char type = value.type;
    Command command = commands.peek();
    boolean listed = type == '*' || type == '>';
    boolean confirms = listed && value.words.size() == 3 && first.endsWith("subscribe");
    boolean expected = command != null && command.label().equalsIgnoreCase(first);
    boolean pushed =
        confirms
            ? !expected && (type == '>' || subscribed)
            : type == '>' || (listed && delivers && (subscribed || command == null));
    if (confirms && (expected || pushed)) {
      subscribed = !value.word(2).equals("0");
    }
    Role role = Role.PART;
    if (pushed) {
      command = null;
    } else if (command == null || !confirms || --command.replies <= 0) {
      commands.next();
      role = Role.REPLY;
    }
    String name = command == null ? "" : command.label();
    if (type == '+' && name.equals("PSYNC")) {
      resyncs = first.startsWith("FULLRESYNC");
      replicates = first.startsWith("CONTINUE");
    }
    String kind = TYPE_NAMES.get(Math.max(0, RespReader.TYPES.indexOf(type)));
    boolean failed = kind.equals("error");
    boolean published = (pushed && delivers) || confirms;
    return withoutPasswords(pushed ? "push" : "reply", value, command, failed)
        .about(name)
        .with(Redis.COMMAND, name)
        .with(Redis.REPLY_TYPE, kind)
        .with(Redis.VALUES, type == '_' ? List.of() : value.words)
        .with(Redis.CHANNEL, published ? value.word(first.equals("pmessage") ? 2 : 1) : "")
        .with(MessageFields.ERROR, failed ? first : "")
        .failed(failed)
        .answers(command, role);
  }

  private static Message withoutPasswords(
      String kind, RespValue value, @Nullable Command command, boolean failed) {
    String line = value.line();
    String masked = value.maskedLine();
    if (masked != null
        && (command == null
            || RedisSecrets.concerns(command.label())
            || command.label().equals("EXEC"))) {
      return new Message(Redis.NAME, kind, masked).secret(line, value::maskedPayload);
    }
    String safe =
        command == null
            ? line
            : failed && command.holdsPassword
                ? RedisSecrets.maskedError(line)
                : !failed && command.makesPassword ? Secrets.MASK : line;
    Message message = new Message(Redis.NAME, kind, safe);
    return safe.equals(line) ? message : message.secret(line, () -> safe);
  }
}
