package dev.inspect.decoder.format.html;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.finding.Finding;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/** The steps of one flow, in order. A long one keeps its two ends, and what stands out between. */
final class Ladder {
  /** How far back a message may belong, when it has waited for its key. */
  private static final int REACH = 256;

  /** How many steps on each side of a cited packet are kept with it. */
  private static final int CONTEXT = 3;

  private List<Step> steps = new ArrayList<>(2);
  private Set<Long> cited = Set.of();
  private long cost;

  /** What was left out after the last step. */
  private int skippedPackets;

  private int skippedMessages;

  List<Step> steps() {
    return steps;
  }

  long cost() {
    return cost;
  }

  /** Says which packets the flow's findings cite. */
  void cite(List<Finding> findings) {
    cited =
        findings.stream()
            .flatMap(finding -> finding.packets().stream())
            .collect(Collectors.toUnmodifiableSet());
  }

  /** When the first cited packet that is here was sent. */
  long firstCited(long otherwise) {
    return steps.stream()
        .filter(step -> cited.contains(step.number))
        .mapToLong(step -> step.time)
        .findFirst()
        .orElse(otherwise);
  }

  /** A packet comes after the messages that it completes, and is put before them. */
  void add(Step step, Detail detail) {
    if (step.isBlank()) {
      return;
    }
    int at = steps.size();
    while (at > 0 && steps.size() - at < REACH && precedes(step, steps.get(at - 1))) {
      at--;
    }
    if (!step.isPacket() && at > 0 && at < steps.size()) {
      step.number = steps.get(at - 1).number;
    }
    attachSkipped(step);
    steps.add(at, step);
    cost += step.cost();
    if (steps.size() > 2 * detail.steps) {
      trim(detail);
    }
  }

  private static boolean precedes(Step step, Step other) {
    return step.isPacket()
        ? other.kind == Step.Kind.MESSAGE && other.number == step.number
        : other.time > step.time && step.time != Frame.NO_TIME;
  }

  void trim(Detail detail) {
    if (steps.size() > detail.steps) {
      keep(choose(detail.steps));
    }
    for (Step step : steps) {
      if (step.excerpt != null) {
        step.excerpt.trim(detail);
      }
    }
    steps.removeIf(step -> step.isBlank() && step.skippedPackets + step.skippedMessages == 0);
    cost = 0;
    for (Step step : steps) {
      cost += step.cost();
    }
  }

  private BitSet choose(int limit) {
    Choice choice = new Choice(steps.size(), limit);
    IntPredicate isCited = i -> !cited.isEmpty() && cited.contains(steps.get(i).number);
    choice.around(i -> i == steps.size() - 1, 0);
    choice.around(isCited, 0);
    choice.around(i -> i < limit / 4 || i >= steps.size() - limit / 4, 0);
    choice.around(isCited, CONTEXT);
    choice.around(i -> steps.get(i).isNotable(), 1);
    choice.around(i -> true, 0);
    return choice.chosen;
  }

  /** Indexes, taken earliest first until there are enough. */
  private static final class Choice {
    final BitSet chosen = new BitSet();
    private final int size;
    private int left;

    Choice(int size, int limit) {
      this.size = size;
      left = limit;
    }

    void around(IntPredicate wanted, int reach) {
      for (int i = 0; i < size && left > 0; i++) {
        if (wanted.test(i)) {
          for (int near = Math.max(0, i - reach);
              near <= Math.min(size - 1, i + reach) && left > 0;
              near++) {
            left -= chosen.get(near) ? 0 : 1;
            chosen.set(near);
          }
        }
      }
    }
  }

  private void keep(BitSet chosen) {
    List<Step> kept = new ArrayList<>(chosen.cardinality());
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      if (chosen.get(i)) {
        attachSkipped(step);
        kept.add(step);
      } else {
        skippedPackets += step.skippedPackets + (step.isPacket() ? 1 : 0);
        skippedMessages += step.skippedMessages + (step.isPacket() ? 0 : 1);
      }
    }
    steps = kept;
  }

  private void attachSkipped(Step next) {
    next.skippedPackets += skippedPackets;
    next.skippedMessages += skippedMessages;
    skippedPackets = 0;
    skippedMessages = 0;
  }
}
