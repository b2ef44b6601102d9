package dev.inspect.decoder.flow;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Finds flows by key. They are chained through themselves, so an entry costs no object. */
final class FlowTable {
  private final long[] random = new long[FlowKey.WORDS];
  private @Nullable Flow[] buckets = new Flow[256];
  private int size;

  FlowTable() {
    SplittableRandom source = new SplittableRandom();
    for (int i = 0; i < random.length; i++) {
      random[i] = source.nextLong();
    }
  }

  int size() {
    return size;
  }

  @Nullable Flow find(FlowKey key) {
    Flow flow = buckets[bucket(key)];
    while (flow != null && !flow.key.matches(key)) {
      flow = flow.chained;
    }
    return flow;
  }

  void add(Flow flow) {
    if (++size > buckets.length / 2) {
      @Nullable Flow[] old = buckets;
      buckets = new Flow[2 * old.length];
      for (Flow head : old) {
        for (Flow moved = head; moved != null; ) {
          Flow next = moved.chained;
          link(moved);
          moved = next;
        }
      }
    }
    link(flow);
  }

  private void link(Flow flow) {
    int bucket = bucket(flow.key);
    flow.chained = buckets[bucket];
    buckets[bucket] = flow;
  }

  @SuppressWarnings("ReferenceEquality") // A flow is its identity.
  void remove(Flow flow) {
    int bucket = bucket(flow.key);
    if (buckets[bucket] == flow) {
      buckets[bucket] = flow.chained;
    }
    for (Flow before = buckets[bucket]; before != null; before = before.chained) {
      if (before.chained == flow) {
        before.chained = flow.chained;
      }
    }
    flow.chained = null;
    size--;
  }

  private int bucket(FlowKey key) {
    return key.hash(random) >>> Integer.numberOfLeadingZeros(buckets.length - 1);
  }
}
