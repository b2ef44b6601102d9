package dev.inspect.decoder.protocol.mysql;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Scan;

/** Tells whether bytes start a packet, when nothing is known of what came before. */
final class MysqlSignature {
  static final int HEADER = 4;

  /** The flags, the largest packet, the character set and the filler, before a login's user. */
  static final int LOGIN_HEAD = 32;

  private static final int MAX_GREETING = 512;
  private static final int MIN_STATEMENT = 5;

  /** MariaDB puts flags in the filler's last four bytes. */
  private static final String LOGIN = "??\0??????????" + "\0".repeat(19);

  private MysqlSignature() {}

  static int length(byte[] data, int at) {
    return (int) Scan.little(data, at, 3);
  }

  /** Matches the server's first packet: its version, or why it will not have this client. */
  static Match greeting(byte[] data, int at, int end) {
    Match version =
        Match.prefix("??\0\0\n#.#", data, at, end).or(Match.prefix("??\0\0\n##.#", data, at, end));
    if (version == Match.YES) {
      return Match.of(length(data, at) > 16 && length(data, at) < MAX_GREETING);
    }
    Match refusal = Match.prefix("??\0\0\377??????????", data, at, end);
    if (refusal == Match.YES) {
      long code = Scan.little(data, at + 5, 2);
      return Match.of(
          length(data, at) < MAX_GREETING
              && code >= 1000
              && code < 5000
              && Scan.isPrintable(data, at + 7, at + 15));
    }
    return version.or(refusal);
  }

  /** Matches the client's first packet, which is also the first inside TLS. */
  static Match login(byte[] data, int at, int end) {
    if ((end - at > 3 && data[at + 3] != 1 && data[at + 3] != 2)
        || (end - at > 5 && (Wire.u8(data, at + 5) << 8 & MysqlConnection.PROTOCOL_41) == 0)
        || (end - at > 2 && length(data, at) < LOGIN_HEAD)) {
      return Match.NO;
    }
    Match match = Match.prefix(LOGIN + "?????", data, at, end);
    if (end - at >= HEADER + LOGIN_HEAD && match != Match.NO && length(data, at) == LOGIN_HEAD) {
      return Match.of((Wire.u8(data, at + 5) << 8 & MysqlConnection.SSL) != 0);
    }
    // Inside the filler's zeros this could be anything, so it takes a character set and a user.
    return match == Match.YES ? Match.of(data[at + 12] != 0 && (data[at + 36] & 0xe0) != 0) : match;
  }

  /** Whether a segment is a statement, an execution or the start of a result. */
  static boolean isSure(byte[] data, int at, int end, boolean usualPort) {
    if (end - at <= HEADER) {
      return false;
    }
    int stop = at + HEADER + length(data, at);
    if (data[at + 3] == 1) {
      return startsResult(data, at, end);
    } else if (usualPort) {
      return command(data, at, end) == Match.YES;
    } else if (data[at + 3] != 0 || stop != end) {
      return false;
    }
    int text = at + HEADER + 1;
    return switch (data[at + HEADER]) {
      case MysqlCommands.QUERY, MysqlCommands.PREPARE -> {
        text += end - text > 2 && data[text] == 0 && data[text + 1] == 1 ? 2 : 0;
        yield end - text >= MIN_STATEMENT && startsStatement(data, text, end);
      }
      case MysqlCommands.EXECUTE ->
          startsExecution(data, at, end) && data[text + 3] == 0 && Wire.i32(data, text) != 0;
      default -> false;
    };
  }

  private static boolean startsStatement(byte[] data, int at, int end) {
    int first = Scan.skipSpace(data, at, end);
    int stop = Math.min(end, first + 6);
    return stop - first >= MIN_STATEMENT
        && (Character.isLetter(data[first]) || data[first] == '/' || data[first] == '(')
        && Scan.isText(data, first, stop);
  }

  /** An execution has flags, and then a count of iterations that is always one. */
  private static boolean startsExecution(byte[] data, int at, int end) {
    return Match.prefix("????\27?????\1\0\0\0", data, at, end) == Match.YES
        && Wire.u8(data, at + 9) < 16;
  }

  /** A count of columns, and then the first of them, whose catalogue is always "def". */
  private static boolean startsResult(byte[] data, int at, int end) {
    int length = length(data, at);
    return length >= 1
        && length <= 4
        && Match.prefix("??\0\2\3def", data, at + HEADER + length, end) == Match.YES;
  }

  /** Matches a command, in a connection that is known to be MySQL's. */
  static Match command(byte[] data, int at, int end) {
    if (end - at <= HEADER) {
      return Match.MAYBE;
    }
    int length = length(data, at);
    int stop = at + HEADER + length;
    int code = Wire.u8(data, at + HEADER);
    if (length == 0
        || data[at + 3] != 0
        || !MysqlCommands.isKnown(code)
        || greeting(data, at, end) == Match.YES) {
      return Match.NO;
    } else if (stop == end) {
      return Match.YES;
    } else if (stop + HEADER <= end) {
      return Match.of(data[stop + 3] == 0 && length(data, stop) > 0);
    }
    boolean statement = code == MysqlCommands.QUERY || code == MysqlCommands.PREPARE;
    int text = at + HEADER + 3;
    return Match.of(
        statement
            ? text < end && Scan.isText(data, text, Math.min(end, text + 6))
            : startsExecution(data, at, end));
  }

  /** Matches the first packet of a reply, likewise. */
  static Match reply(byte[] data, int at, int end) {
    if (end - at <= HEADER) {
      return Match.MAYBE;
    }
    int length = length(data, at);
    int first = Wire.u8(data, at + HEADER);
    // OK, an error, or a request for a file.
    boolean status = (first == 0 || first == 0xff || first == 0xfb) && length >= 3 && length < 4096;
    return Match.of(data[at + 3] == 1 && (status || (length >= 1 && length <= 4 && first > 0)));
  }
}
