package dev.inspect.decoder.flow.stream;

import static dev.inspect.decoder.flow.Side.SERVER;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.view.FlowRouter;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamFilesTest {
  @Test
  void writesInterleavedFlowsLargerThanItsBuffer(@TempDir Path folder) throws IOException {
    Dialogue wire =
        new Dialogue(
            new FlowRouter(
                    Query.of(View.STREAMS)
                        .with(new Query.Flows(FlowLimits.DEFAULT, null, null, false, folder)))
                .tracker());
    for (int round = 0; round < 10; round++) {
      for (int port = 1; port <= 60; port++) {
        if (round == 0) {
          wire.port(port).handshake();
        }
        wire.port(port).data(SERVER, round * 60_000, 0, block(port, round));
      }
    }
    assertEquals("60 stream files written", wire.finish());
    for (int port = 1; port <= 60; port++) {
      String name = "%06d-tcp-127.0.0.1.80-127.0.0.1.%d.server".formatted(port, port);
      String saved = Files.readString(folder.resolve(name));
      assertEquals(600_000, saved.length());
      for (int round = 0; round < 10; round++) {
        assertTrue(saved.startsWith(block(port, round), round * 60_000), name);
      }
    }
  }

  private static String block(int port, int round) {
    return "%3d %d\n".formatted(port, round).repeat(10_000);
  }
}
