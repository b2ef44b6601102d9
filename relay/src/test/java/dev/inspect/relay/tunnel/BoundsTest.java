package dev.inspect.relay.tunnel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.netty.util.NetUtil;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class BoundsTest {
  @Test
  void aFloodFromOneHostEvictsOnlyItsOwn() {
    PendingHandshakes<Integer> handshakes = new PendingHandshakes<>();
    handshakes.enter(0, NetUtil.LOCALHOST6);
    for (int peer = 1; peer < PendingHandshakes.SIZE; peer++) {
      assertNull(handshakes.enter(peer, NetUtil.LOCALHOST4));
    }
    for (int oldest = 1; oldest < 500; oldest++) {
      assertEquals(
          oldest, handshakes.enter(PendingHandshakes.SIZE + oldest - 1, NetUtil.LOCALHOST4));
    }
  }

  @Test
  void windowsKeepToTheBudgetAndGetItBack() {
    WindowBudget windows = new WindowBudget();
    for (int run = 0; run < 2; run++) {
      int[] sizes = new int[1000];
      Arrays.fill(sizes, WindowBudget.INITIAL);
      for (int stream = 0; stream < sizes.length; stream++) {
        for (int grant = 0; grant < 10; grant++) {
          sizes[stream] += windows.grant(sizes[stream]);
        }
      }
      assertEquals(WindowBudget.MAX, sizes[0]);
      assertTrue(
          Arrays.stream(sizes).sum() <= WindowBudget.BUDGET + sizes.length * WindowBudget.INITIAL);
      Arrays.stream(sizes).forEach(windows::giveBack);
    }
  }
}
