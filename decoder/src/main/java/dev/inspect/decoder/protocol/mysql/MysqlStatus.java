package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Role;

/**
 * An OK packet or an EOF packet. One that ends rows starts with 0xfe either way, but an EOF is
 * shorter than any OK, so the login's flags are not needed to tell them apart.
 */
record MysqlStatus(long changed, long insertId, int flags, long warnings) {
  private static final int MORE_RESULTS = 8;
  private static final int CURSOR = 64;
  private static final int SHORTEST_OK = 7;

  static boolean endsRows(Payload packet) {
    return packet.kept() > 0
        && packet.data()[packet.at()] == (byte) 0xfe
        && packet.length() < MysqlPackets.LONGEST;
  }

  static boolean isEof(Payload packet) {
    return endsRows(packet) && packet.length() < SHORTEST_OK;
  }

  static MysqlStatus of(Payload packet) throws Malformed {
    ByteReader in = new ByteReader(Mysql.NAME, packet);
    in.skip(1);
    if (isEof(packet)) {
      long warnings = optional(in);
      return new MysqlStatus(0, 0, optional(in), warnings);
    }
    return new MysqlStatus(
        MysqlValues.number(in), MysqlValues.number(in), optional(in), optional(in));
  }

  /** Servers before 4.1 send less. */
  private static int optional(ByteReader in) throws Malformed {
    return in.remaining() < 2 ? 0 : (int) in.little(2);
  }

  Role role() {
    return (flags & MORE_RESULTS) != 0 ? Role.PART : Role.REPLY;
  }

  /** Whether the rows wait to be fetched. */
  boolean hasCursor() {
    return (flags & CURSOR) != 0;
  }

  Message message(String kind, String words) {
    Message message =
        MysqlPackets.message(
            kind,
            words
                + (warnings == 0
                    ? ""
                    : ", " + warnings + (warnings == 1 ? " warning" : " warnings")));
    if (insertId > 0) {
      message.with(MysqlFields.INSERT_ID, insertId);
    }
    return warnings > 0 ? message.with(MysqlFields.WARNINGS, warnings) : message;
  }
}
