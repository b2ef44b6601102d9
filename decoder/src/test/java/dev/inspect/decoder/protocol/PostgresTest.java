package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.message.Talk;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class PostgresTest {
  private static final String SYNC = message('S', "");
  private static final String READY = message('Z', "I");
  private static final String PARSED = message('1', "") + message('2', "");
  private static final String RUN = message('E', "\0\0\0\0\0");

  private static String int4(int value) {
    return Talk.string(ByteBuffer.allocate(4).putInt(value).array());
  }

  private static String message(char type, String body) {
    return type + int4(body.length() + 4) + body;
  }

  private static String query(String sql) {
    return message('Q', sql + "\0");
  }

  private static String parse(String name, String sql) {
    return message('P', name + "\0" + sql + "\0\0\0");
  }

  /** Binds one binary parameter, and asks for binary results. */
  private static String bind(String name, String value) {
    return message('B', "\0" + name + "\0\0\1\0\1\0\1" + int4(value.length()) + value + "\0\1\0\1");
  }

  private static String column(int type) {
    return message('T', "\0\1n\0\0\0\0\0\0\0" + int4(type) + "\0\0\0\0\0\0\0\0");
  }

  private static String row(String value) {
    return message('D', "\0\1" + int4(value.length()) + value);
  }

  private static String done(String tag) {
    return message('C', tag + "\0");
  }

  private static String error(String code, String text) {
    return message('E', "SERROR\0C" + code + "\0M" + text + "\0\0");
  }

  private static Talk calls() {
    return Talk.calls().port(5432).connect();
  }

  @Test
  void aStatementKeepsItsTypesAndColumns() {
    Talk.late()
        .client(parse("s", "SELECT $1") + message('D', "Ss\0") + SYNC)
        .server(message('1', "") + message('t', "\0\1" + int4(20)) + column(1700) + READY)
        .client(bind("s", int4(-1) + int4(-2)) + RUN + SYNC)
        .server(
            message('2', "")
                + row(Talk.hex("0002 0000 4000 0002 000c 1388"))
                + done("SELECT 1")
                + READY)
        .shows(
            "sql params columns values rows",
            "prepare|SELECT $1",
            "prepared",
            "execute|SELECT $1|[-2]",
            "result|[n]|[-12.50]|1");
  }

  @Test
  void aStatementFromBeforeTheCaptureIsNamed() {
    Talk.late()
        .server(row("lost").substring(3))
        .client(bind("S_1", "ada") + RUN + SYNC)
        .server(message('2', "") + done("UPDATE 3") + READY)
        .shows(
            "summary",
            "data",
            "execute|EXECUTE S_1  with 'ada'",
            "result|UPDATE 3 rows (EXECUTE S_1)");
  }

  @Test
  void theEndsAreToldApartWhenTheServerSpeaksFirst() {
    // As if the ports misled: the flow's server sends the queries.
    Talk.late()
        .client(done("BEGIN") + READY)
        .server(query("COMMIT"))
        .client(done("COMMIT") + READY)
        .shows("summary", "result|BEGIN", "query|COMMIT", "result|COMMIT (COMMIT)");
  }

  @Test
  void aSyntaxErrorAndAFailedCommitBelongToTheExecution() {
    calls()
        .client(parse("", "SELEC 1") + bind("", "") + message('D', "P\0") + RUN + SYNC)
        .server(error("42601", "syntax") + READY)
        .client(parse("", "DELETE FROM t") + bind("", "") + RUN + SYNC)
        .server(PARSED + done("DELETE 1") + error("23503", "deferred") + READY)
        .shows(
            "operation outcome sqlstate",
            "call|SELEC ?|failed|42601",
            "call|DELETE FROM t|failed|23503");
  }

  @Test
  void theSyncBeforeACopyHasNoAnswer() {
    calls()
        .client(parse("", "COPY t FROM STDIN") + bind("", "") + RUN + SYNC)
        .server(PARSED + message('G', "\0\0\0"))
        .client(message('d', "1\n") + message('c', "") + SYNC)
        .server(done("COPY 1") + READY)
        .client(query("COMMIT"))
        .server(done("COMMIT") + READY)
        .shows(
            "operation outcome tag", "call|COPY t FROM STDIN|ok|COPY 1", "call|COMMIT|ok|COMMIT");
  }

  @Test
  void aLostEndDoesNotShiftLaterReplies() {
    calls()
        .client(query("SELECT a"))
        .server(column(25) + row("x"))
        .lose(false, 40)
        .client(query("SELECT b"))
        .server(done("SELECT 0") + READY)
        .shows("operation outcome notes", "call|SELECT a|ok|[cut by a gap]", "call|SELECT b|ok");
  }

  @Test
  void aServerThatClosesInAResultCutsItShort() {
    calls()
        .client(query("SELECT a"))
        .server(column(25) + row("x") + row("y").substring(0, 8))
        .fin(false)
        .shows("outcome", "call|cut_short");
  }

  @Test
  void replicationAndGoodbyesAwaitNothing() {
    calls()
        .client(query("START_REPLICATION"))
        .server(message('W', "\0\0\0") + message('d', "k"))
        .client(message('d', "r") + message('X', ""))
        .fin(true)
        .shows("outcome", "call|ok");
  }

  @Test
  void parametersAndErrorsOfAPasswordAreMasked() {
    String text =
        Talk.verbose()
            .port(5432)
            .connect()
            .client(parse("", "UPDATE u SET password = $1") + bind("", "s3cret") + RUN + SYNC)
            .server(error("22P02", "invalid input: \"s3cret\"") + READY)
            .client(message('p', "s3cret\0"))
            .text();
    assertTrue(
        text.contains("password = $1  with ***") && text.contains("invalid input: ***"), text);
    assertFalse(text.contains("s3cret"), text);
  }

  @Test
  void statementsAreBounded() {
    Talk talk = Talk.late();
    for (int i = 0; i < 40; i++) {
      talk.client(query("BEGIN")).client(parse("s" + i, "x".repeat(60_000)) + SYNC);
    }
    assertTrue(
        talk.summary().contains("6 prepared statements or topic names forgotten"), talk::summary);
  }
}
