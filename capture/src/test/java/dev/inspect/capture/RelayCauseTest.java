package dev.inspect.capture;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.inspect.capture.RelayCause.Kind;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;

class RelayCauseTest {
  @Test
  void isFoundAmongOtherComments() {
    Frame frame = new Frame();
    assertNull(RelayCause.of(frame));
    frame.setComments(
        List.of(
            "look here",
            "inspect relay: of_a_later_version: x",
            "inspect relay: socket_missing (no such file or folder): unix:///run/a (b): c"));
    assertEquals(
        new RelayCause(Kind.SOCKET_MISSING, "unix:///run/a (b): c", "no such file or folder"),
        RelayCause.of(frame));
  }

  @Test
  void aHostileCommentIsBoundedAndHasNoControls() {
    RelayCause cause = RelayCause.parse("inspect relay: refused: \033[2J\n" + "x".repeat(60_000));
    assertEquals("?[2J?" + "x".repeat(395), cause.target());
  }

  @Property(seed = "1")
  void survivesItsComment(
      @ForAll Kind kind,
      @ForAll @Chars({'(', ')', ':', ' ', '\n', 'é', '\u2028'}) String target,
      @ForAll @Chars({'(', ')', ':', ' ', '\n', 'é', '\u2028'}) String detail) {
    RelayCause cause = new RelayCause(kind, target, detail);
    assertEquals(cause, RelayCause.parse(cause.comment()));
  }
}
