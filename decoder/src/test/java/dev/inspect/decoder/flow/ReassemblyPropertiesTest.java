package dev.inspect.decoder.flow;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.FIN;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random streams, cut, overlapped, repeated and shuffled. */
class ReassemblyPropertiesTest {
  private record Piece(Side from, int start, int end) {}

  @Property(tries = 500, seed = "4")
  void givesTheSameBytesBack(@ForAll long seed, @ForAll boolean handshake) {
    Random random = new Random(seed);
    Heard heard = new Heard();
    String client = text(random);
    String server = text(random);
    Dialogue wire = wire(heard, random);
    if (handshake) {
      wire.handshake();
    }
    List<Piece> pieces = cut(CLIENT, client, random);
    // With no SYN, the start of a stream is only open until the other side replies.
    pieces.addAll(handshake ? cut(SERVER, server, random) : List.of());
    Collections.shuffle(pieces, random);
    for (Piece piece : pieces) {
      send(wire, piece, piece.from == CLIENT ? client : server);
    }
    assertEquals("", wire.finish());
    assertEquals(client + "$", heard.joined("1>"));
    assertEquals(handshake ? server + "$" : "", heard.joined("1<"));
  }

  @Property(tries = 500, seed = "5")
  void showsExactlyTheLostBytesAsGaps(@ForAll long seed) {
    Random random = new Random(seed);
    Heard heard = new Heard();
    String text = text(random);
    Dialogue wire = wire(heard, random).handshake();
    List<Piece> pieces = cut(CLIENT, text, random);
    Collections.shuffle(pieces, random);
    char[] seen = "?".repeat(text.length()).toCharArray();
    for (Piece piece : pieces) {
      if (random.nextInt(3) > 0 || piece.end == text.length()) {
        send(wire, piece, text);
        text.getChars(piece.start, piece.end, seen, piece.start);
      }
    }
    wire.ack(SERVER, 0, text.length() + 1);
    String expected =
        Pattern.compile("\\?+")
            .matcher(new String(seen))
            .replaceAll(hole -> "[" + hole.group().length() + "]");
    assertEquals(expected + "$", heard.joined("1>"));
  }

  /** Starts near the point where sequence numbers wrap, signed or unsigned. */
  private static Dialogue wire(Heard heard, Random random) {
    return new Dialogue(new FlowTracker(heard::listener))
        .numbers(-random.nextInt(3000), Integer.MAX_VALUE - random.nextInt(3000));
  }

  private static String text(Random random) {
    StringBuilder text = new StringBuilder();
    random.ints(1 + random.nextInt(4000), 0x80, 0x100).forEach(text::appendCodePoint);
    return text.toString();
  }

  private static List<Piece> cut(Side from, String text, Random random) {
    List<Piece> pieces = new ArrayList<>();
    for (int start = 0; start < text.length(); ) {
      int end = Math.min(text.length(), start + 1 + random.nextInt(200));
      pieces.add(new Piece(from, start, end));
      while (random.nextInt(3) == 0) {
        int before = Math.max(0, start - random.nextInt(2) * random.nextInt(300));
        int after = Math.min(text.length(), end + random.nextInt(2) * random.nextInt(300));
        pieces.add(new Piece(from, before, after));
      }
      start = end;
    }
    return pieces;
  }

  private static void send(Dialogue wire, Piece piece, String text) {
    int flags = ACK | (piece.end == text.length() ? FIN : 0);
    wire.send(piece.from, flags, piece.start, 0, text.substring(piece.start, piece.end));
  }
}
