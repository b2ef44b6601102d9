package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Scan;

/** The start of every message. {@code length} is that of what follows it. */
record MongoHeader(int length, int id, int answers, int opcode) {
  static final int SIZE = 16;

  static final int REPLY = 1;
  static final int UPDATE = 2001;
  static final int INSERT = 2002;
  static final int QUERY = 2004;
  static final int GET_MORE = 2005;
  static final int DELETE = 2006;
  static final int KILL_CURSORS = 2007;
  static final int COMMAND = 2010;
  static final int COMMAND_REPLY = 2011;
  static final int COMPRESSED = 2012;
  static final int MSG = 2013;

  /** A server takes 48 MB. */
  static final int MAX_LENGTH = 64 << 20;

  /** The flags of an OP_MSG that have a meaning. */
  private static final int MSG_FLAGS = 0x1_0003;

  private static final int REPLY_HEAD = 20;

  static MongoHeader of(byte[] data, int at) {
    return new MongoHeader(
        int32(data, at) - SIZE, int32(data, at + 4), int32(data, at + 8), int32(data, at + 12));
  }

  static int int32(byte[] data, int at) {
    return (int) Scan.little(data, at, 4);
  }

  boolean isSound() {
    boolean known =
        opcode == REPLY
            || (opcode >= UPDATE
                && opcode <= MSG
                && opcode != 2003
                && opcode != 2008
                && opcode != 2009);
    return known && length >= 5 && length <= MAX_LENGTH;
  }

  /** Matches a header, and enough of what follows it to be sure. */
  static Match starts(byte[] data, int at, int end) {
    if (end - at > 3 && (int32(data, at) <= SIZE || int32(data, at) > MAX_LENGTH)) {
      return Match.NO;
    } else if (end - at < SIZE) {
      return Match.MAYBE;
    }
    MongoHeader header = of(data, at);
    int body = at + SIZE;
    int needed = header.opcode == REPLY ? REPLY_HEAD + 4 : 9;
    if (!header.isSound() || header.length < needed) {
      return Match.NO;
    } else if (end - body < needed) {
      return Match.MAYBE;
    }
    int first = int32(data, body);
    return Match.of(
        switch (header.opcode) {
          case MSG ->
              (first & ~MSG_FLAGS) == 0
                  && (data[body + 4] & 0xfe) == 0
                  && header.holds(int32(data, body + 5));
          case COMPRESSED ->
              new MongoHeader(int32(data, body + 4), 0, 0, first).isSound()
                  && (data[body + 8] & 0xfc) == 0;
          case REPLY ->
              header.answers != 0
                  && (first & ~0xf) == 0
                  && int32(data, body + 16) == 1
                  && int32(data, body + REPLY_HEAD) == header.length - REPLY_HEAD;
          case COMMAND, COMMAND_REPLY, KILL_CURSORS -> false;
          default ->
              header.answers == 0
                  && (first & ~0xff) == 0
                  && Scan.isPrintable(data, body + 4, body + 7);
        });
  }

  private boolean holds(int size) {
    return size >= 5 && size < length;
  }
}
