package dev.inspect.decoder.memory;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ShareTest {
  private static final long CONTAINER = (512L << 20) * 59 / 100;

  @Test
  void allTheSharesOfOneRunFitTheHeap() {
    long all = Stream.of(Share.values()).mapToLong(share -> share.of(CONTAINER)).sum();
    long unused =
        Math.min(
            Share.OUTPUT.of(CONTAINER), Share.BACKLOGS.of(CONTAINER) + Share.BOARD.of(CONTAINER));
    assertTrue(all - unused <= CONTAINER / 100 * 96, all - unused + " of " + CONTAINER);
  }

  @Test
  void aSmallContainerHasRoomForTheUsualFlows() {
    assertTrue(Share.FLOWS.of(CONTAINER) / Share.FLOW_COST >= 50_000);
    assertTrue(Share.FINDINGS.of(CONTAINER) / Share.DETECTORS_COST >= 50_000);
  }
}
