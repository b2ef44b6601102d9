package dev.inspect.decoder.view;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.Heard;
import dev.inspect.decoder.select.Search;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.junit.jupiter.api.Test;

class StreamSearchTest {
  private final Heard heard = new Heard();

  private static Dialogue wire(Heard heard, String regex, boolean invert) {
    try {
      FlowRouter router =
          new FlowRouter(Query.of(View.STREAMS).with(new Search(regex, false, false, invert)));
      router.bytes(heard::listener);
      return new Dialogue(router.tracker());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void findsAMatchHoweverItIsCut() {
    String text = "x".repeat(1500) + "needle-42;" + "y".repeat(20);
    for (int size : new int[] {1, 2, 7, 751, 1503, 1509}) {
      Heard whole = new Heard();
      Dialogue wire = wire(whole, "needle-[0-9]+;", false).handshake();
      for (int at = 0; at < text.length(); at += size) {
        wire.data(CLIENT, at, 0, text.substring(at, Math.min(text.length(), at + size)));
      }
      assertEquals(text, whole.joined("1>"));
    }
  }

  @Test
  void showsTheWholeConversationThatMatchesAndNoOther() {
    Dialogue wire = wire(heard, "500", false).handshake().data(CLIENT, 0, 0, "GET");
    wire.data(SERVER, 0, 3, "5").data(SERVER, 1, 3, "00").data(CLIENT, 3, 3, "bye");
    wire.port(2).handshake().data(SERVER, 0, 0, "200").finish();
    heard.expect("1>GET 1<5 1<00 1>bye");
    assertEquals(0, heard.open());
  }

  @Test
  void aMatchSpansNoGapDirectionOrDatagram() {
    Dialogue wire = wire(heard, "ab", false).handshake().data(CLIENT, 0, 0, "a");
    wire.data(SERVER, 0, 1, "b")
        .data(CLIENT, 5, 1, "b")
        .datagram(CLIENT, "a")
        .datagram(CLIENT, "b");
    wire.finish();
    heard.expect("");
  }

  @Test
  void anAnchorDoesNotMatchWhereTheKeptBytesBegin() {
    wire(heard, "^b", false)
        .handshake()
        .data(CLIENT, 0, 0, "a" + "b".repeat(5000))
        .data(CLIENT, 5001, 0, "b")
        .finish();
    heard.expect("");
  }

  @Test
  void anInvertedSearchShowsTheRestAtTheirEnd() {
    Dialogue wire = wire(heard, "ping", true).handshake().data(CLIENT, 0, 0, "pi");
    wire.data(CLIENT, 2, 0, "ng").port(2).handshake().data(CLIENT, 0, 0, "pong").finish();
    heard.expect("2>pong");
  }

  @Test
  void bytesTooFarBeforeAMatchBecomeACountedGap() {
    Dialogue wire = wire(heard, "end", false).handshake();
    for (int i = 0; i < 100; i++) {
      wire.data(CLIENT, i * 50_000, 0, "x".repeat(50_000));
    }
    String summary = wire.data(CLIENT, 5_000_000, 0, "end").finish();
    assertTrue(summary.startsWith("850000 bytes too far before a match"), summary);
    assertTrue(heard.joined("1>").equals("[850000]" + "x".repeat(4_150_000) + "end"));
  }
}
