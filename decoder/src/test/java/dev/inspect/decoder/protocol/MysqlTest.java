package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.Zstd;
import dev.inspect.decoder.message.Talk;
import org.junit.jupiter.api.Test;

class MysqlTest {
  private static final String OK = "\0\0\0\2\0\0\0";
  private static final String EOF = "\376\0\0\2\0";
  private static final String END = "\376\0\0\2\0\0\0";
  private static final String COLUMN = "\3def\0\0\0\1n\0\14\77\0\0\0\0\0\3\0\0\0\0\0";

  private static String packets(int first, String... bodies) {
    StringBuilder wire = new StringBuilder();
    for (int i = 0; i < bodies.length; i++) {
      int length = bodies[i].length();
      wire.append((char) (length & 0xff))
          .append((char) (length >> 8 & 0xff))
          .append((char) (length >> 16));
      wire.append((char) (first + i)).append(bodies[i]);
    }
    return wire.toString();
  }

  private static String query(String sql) {
    return packets(0, "\3" + sql);
  }

  private static String login(int sequence, String flags, String rest) {
    return packets(sequence, Talk.hex(flags) + "\0\0\0\1\41" + "\0".repeat(23) + rest);
  }

  private static Talk calls() {
    return Talk.calls().port(3306).connect();
  }

  @Test
  void bothEndingsAreReadWithoutTheLogin() {
    Talk.late()
        .client(query("SELECT 1"))
        .server(packets(1, "\1", COLUMN, EOF, "\0011", EOF))
        .client(query("SELECT 2"))
        .server(packets(1, "\1", COLUMN, "\0012", END))
        .client(query("SELECT 3"))
        .server(packets(1, "\1", COLUMN, END))
        .shows(
            "values rows", "query", "result|[1]|1", "query", "result|[2]|1", "query", "result|0");
  }

  @Test
  void insideTlsTheLoginComesFirst() {
    Talk.tcp()
        .client(login(2, "088a0800", "ada\0\6s3cretshop\0caching_sha2_password\0"))
        .server(packets(3, "\1\4"))
        .client(packets(4, "s3cret\0"))
        .server(packets(5, OK))
        .shows(
            "summary payload_len",
            "login|log in as ada on shop",
            "auth|authenticate in full (login)",
            "password|password ***",
            "ok|OK (password)");
  }

  @Test
  void attributesAreNoPartOfAStatement() {
    Talk.late()
        .client(packets(0, "\3\0\1SELECT 1"))
        .client(packets(0, "\3\2\1\0\1\376\0\1a\10\0\1b\2hi\7\0\0\0\0\0\0\0SELECT 2"))
        .client(packets(0, "\26SELECT ?"))
        .client(packets(0, "\27\377\377\377\377\10\1\0\0\0\2\0\1\1\0\0\1\0\1a\377\5"))
        .shows(
            "sql params",
            "query|SELECT 1",
            "query|SELECT 2",
            "prepare|SELECT ?",
            "execute|SELECT ?|[-1]");
  }

  @Test
  void theParametersOfAnUnseenStatementAreFound() {
    Talk.late()
        .client(packets(0, "\27\11\0\0\0\0\1\0\0\0\2\1\3\0\6\0\375\0\7\0\0\0\3ada"))
        .shows("summary", "execute|EXECUTE 9  with 7, NULL, 'ada'");
  }

  @Test
  void aCursorsRowsComeWithItsFetch() {
    calls()
        .client(packets(0, "\26SELECT n"))
        .server(packets(1, "\0\1\0\0\0\1\0\0\0\0\0\0", COLUMN, EOF))
        .client(packets(0, "\27\1\0\0\0\1\1\0\0\0"))
        .server(packets(1, "\1", COLUMN, "\376\0\0\102\0"))
        .client(packets(0, "\34\1\0\0\0\5\0\0\0"))
        .server(packets(1, "\0\0\7\0\0\0", "\376\0\0\202\0"))
        .client(packets(0, "\31\1\0\0\0") + packets(0, "\1"))
        .shows(
            "operation outcome values",
            "call|PREPARE SELECT n|ok",
            "call|SELECT n|ok",
            "call|FETCH SELECT n|ok|[7]");
  }

  @Test
  void aLongPacketGoesOnInTheNext() {
    calls()
        .client(packets(0, "\3SELECT '" + "x".repeat(0xff_ffff - 9), "'"))
        .server(packets(2, OK))
        .shows("operation outcome request_len", "call|SELECT ?|ok|16777215");
  }

  @Test
  void aGapInRowsCostsOnlyTheirResult() {
    calls()
        .client(query("SELECT a"))
        .server(packets(1, "\1", COLUMN, "\0011"))
        .lose(false, 30)
        .server(packets(9, "\0012", END))
        .client(query("SELECT b"))
        .server(packets(1, "\377\377\377\1\1\0\0\0\0", "\377\50\4#42000no"))
        .shows("operation outcome error_code", "call|SELECT a|ok", "call|SELECT b|failed|1064");
  }

  @Test
  void aReplicaThatLeavesHasNotFailed() {
    calls()
        .client(packets(0, "\22\4\0\0\0\0\0\1\0\0\0"))
        .server(packets(1, "\0event", "\0event"))
        .fin(true)
        .shows("operation outcome", "call|COM_BINLOG_DUMP|ok");
  }

  @Test
  void aRefusalNeedsNoRequest() {
    Talk.tcp()
        .server(packets(0, "\377\20\4Too many connections"))
        .shows("error_code", "error|1040");
  }

  @Test
  void aDamagedCompressedPacketCostsOnlyItself() {
    String packed = Talk.string(Zstd.compress(query("SELECT 1").getBytes(ISO_8859_1)));
    Talk.tcp()
        .client(login(1, "00820004", "ada\0\0"))
        .server(packets(2, OK))
        .client("\5\0\0\0\144\0\0abcde")
        .client((char) packed.length() + "\0\0\0\15\0\0" + packed)
        .shows("compression sql", "login|zstd", "ok", "error", "query|SELECT 1");
  }
}
