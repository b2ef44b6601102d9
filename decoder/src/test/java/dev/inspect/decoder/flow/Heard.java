package dev.inspect.decoder.flow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Notes what listeners are told, and holds the tracker to their contract. An event is the flow's
 * number, {@code >} from the client or {@code <} from the server, and then the bytes, {@code [N]}
 * for a gap or {@code $} for a FIN.
 */
public final class Heard {
  public final List<Flow> flows = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private int open;

  public StreamListener listener(Flow flow) {
    flows.add(flow);
    open++;
    return new StreamListener() {
      private final Map<Side, Long> offsets = new EnumMap<>(Side.class);
      private final Set<Side> ended = EnumSet.noneOf(Side.class);
      private boolean closed;

      @Override
      public void data(Side from, long time, long offset, byte[] data, int at, int length) {
        assertTrue(length > 0 || !flow.tcp());
        advance(from, offset, length);
        note(from, new String(data, at, length, ISO_8859_1));
      }

      @Override
      public void gap(Side from, long time, long offset, long missing) {
        assertTrue(missing > 0);
        advance(from, offset, missing);
        note(from, "[" + missing + "]");
      }

      @Override
      public void end(Side from, long time) {
        note(from, "$");
        ended.add(from);
      }

      @Override
      public void close(long time) {
        assertFalse(closed);
        closed = true;
        open--;
      }

      private void advance(Side from, long offset, long length) {
        assertEquals(offset + length, offsets.merge(from, length, Long::sum));
      }

      private void note(Side from, String what) {
        assertFalse(closed || ended.contains(from));
        events.add(flow.id() + (from == Side.CLIENT ? ">" : "<") + what);
      }
    };
  }

  /** How many listeners have not been closed. */
  public int open() {
    return open;
  }

  /** The events that start with {@code prefix}, without it, end to end. */
  public String joined(String prefix) {
    return events.stream()
        .filter(event -> event.startsWith(prefix))
        .map(event -> event.substring(prefix.length()))
        .collect(Collectors.joining());
  }

  public void expect(String spaced) {
    assertEquals(spaced, String.join(" ", events));
  }
}
