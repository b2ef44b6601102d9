package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Several sources as one, by time. When one fails, the others are read to their ends first. */
public final class MergedSource implements FrameSource {
  private record Head(int index, FrameSource source, Frame frame) {}

  private final List<? extends FrameSource> sources;
  private final PriorityQueue<Head> ready =
      new PriorityQueue<>(
          Comparator.comparingLong((Head head) -> head.frame.time()).thenComparingInt(Head::index));
  private final Deque<Head> spent = new ArrayDeque<>();
  private final List<CaptureException> failures = new ArrayList<>();

  /** Takes over the sources. */
  public MergedSource(List<? extends FrameSource> sources) {
    this.sources = List.copyOf(sources);
    for (FrameSource source : sources) {
      spent.add(new Head(spent.size(), source, new Frame()));
    }
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    for (Head head = spent.poll(); head != null; head = spent.poll()) {
      try {
        if (head.source.next(head.frame, idle)) {
          ready.add(head);
        }
      } catch (CaptureException e) {
        // A failed sink shows through idle in the same way, but fails again here.
        idle.run();
        failures.add(e);
      }
    }
    Head first = ready.poll();
    if (first != null) {
      frame.set(first.frame);
      spent.add(first);
      return true;
    }
    if (!failures.isEmpty()) {
      String message =
          failures.stream().map(Exception::getMessage).collect(Collectors.joining(". "));
      throw new CaptureException(message, failures.get(0));
    }
    return false;
  }

  @Override
  public boolean ongoing() {
    return sources.stream().anyMatch(FrameSource::ongoing);
  }

  @Override
  public void onKeyLog(Consumer<byte[]> listener) {
    sources.forEach(source -> source.onKeyLog(listener));
  }

  @Override
  public Link expectedLink() {
    return sources.get(0).expectedLink();
  }

  @Override
  public void stop() {
    sources.forEach(FrameSource::stop);
  }

  @Override
  public void summarize(Summary summary) {
    sources.forEach(source -> source.summarize(summary));
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(sources);
  }
}
