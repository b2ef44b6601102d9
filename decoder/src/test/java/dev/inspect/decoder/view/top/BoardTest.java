package dev.inspect.decoder.view.top;

import static dev.inspect.decoder.flow.Side.CLIENT;
import static dev.inspect.decoder.flow.Side.SERVER;
import static dev.inspect.decoder.packet.Packet.ACK;
import static dev.inspect.decoder.packet.Packet.FIN;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class BoardTest {
  private final Board board = new Board(Query.of(View.TOP));
  private final Dialogue wire = new Dialogue(board);

  BoardTest() throws IOException {}

  private Row first() {
    return board.snapshot().rows().get(0);
  }

  @Test
  void theRateFollowsTheLastSeconds() {
    for (int i = 0; i < 100; i++) {
      wire.after(100).datagram(CLIENT, "x".repeat(100));
    }
    assertEquals(1000, (double) first().rate(), 50);
    wire.idle(5000);
    assertEquals(0, first().rate());
    assertEquals(
        List.of(1000L, 1000L, 1000L, 0L, 0L, 0L, 0L, 0L), first().history().subList(8, 16));
    assertEquals(10_000, first().bytes());
  }

  @Test
  void aWithdrawnFindingLeavesItsRow() {
    wire.handshake().send(CLIENT, FIN | ACK, 0, 0, "").ack(SERVER, 0, 1).idle(20_000);
    assertEquals(1, first().findings().size());
    wire.data(SERVER, 0, 1, "at last");
    assertEquals(List.of(), first().findings());
  }

  @Test
  void theStreamIsEscapedAndKeepsItsEnd() {
    wire.handshake().data(CLIENT, 0, 0, "old\n".repeat(3000)).data(SERVER, 0, 12_000, "\033[2J");
    wire.data(SERVER, 4, 12_000, "new\n");
    List<Line> lines = board.stream(1);
    assertEquals(new Line(Line.Kind.HEADING, "[3.81 kB before this not kept]"), lines.get(0));
    assertEquals(new Line(Line.Kind.CLIENT, "    old"), lines.get(2));
    assertEquals(new Line(Line.Kind.SERVER, "    \\x1b[2Jnew"), lines.get(lines.size() - 1));
  }

  @Test
  void rowsAreBoundedAndTheDroppedAreCounted() {
    for (int port = 1; port <= 5000; port++) {
      wire.port(port).datagram(CLIENT, "x");
    }
    assertEquals(4096, board.snapshot().rows().size());
    assertEquals("904 rows dropped from the screen", wire.finish());
  }
}
