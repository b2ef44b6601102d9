package dev.inspect.decoder.protocol.mysql;

import java.util.List;

/** The first byte of each command. */
final class MysqlCommands {
  static final byte QUIT = 1;
  static final byte INIT_DB = 2;
  static final byte QUERY = 3;
  static final byte FIELD_LIST = 4;
  static final byte STATISTICS = 9;
  static final byte CHANGE_USER = 17;
  static final byte BINLOG_DUMP = 18;
  static final byte PREPARE = 22;
  static final byte EXECUTE = 23;
  static final byte LONG_DATA = 24;
  static final byte CLOSE = 25;
  static final byte FETCH = 28;
  static final byte BINLOG_DUMP_GTID = 30;
  static final byte RESET_CONNECTION = 31;

  /** MariaDB's alone. */
  static final byte BULK_EXECUTE = (byte) 250;

  private static final List<String> NAMES =
      List.of(
          ("SLEEP QUIT INIT_DB QUERY FIELD_LIST CREATE_DB DROP_DB REFRESH SHUTDOWN STATISTICS"
                  + " PROCESS_INFO CONNECT PROCESS_KILL DEBUG PING TIME DELAYED_INSERT CHANGE_USER"
                  + " BINLOG_DUMP TABLE_DUMP CONNECT_OUT REGISTER_SLAVE STMT_PREPARE STMT_EXECUTE"
                  + " STMT_SEND_LONG_DATA STMT_CLOSE STMT_RESET SET_OPTION STMT_FETCH DAEMON"
                  + " BINLOG_DUMP_GTID RESET_CONNECTION CLONE")
              .split(" ", -1));

  private MysqlCommands() {}

  static boolean isKnown(int code) {
    return (code > 0 && code < NAMES.size()) || (byte) code == BULK_EXECUTE;
  }

  static String name(int code) {
    return "COM_"
        + (code < NAMES.size()
            ? NAMES.get(code)
            : (byte) code == BULK_EXECUTE ? "STMT_BULK_EXECUTE" : code);
  }
}
