package dev.inspect.spark.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * The files of a ring as one capture, merged by time. A file is open only from its first frame to
 * its last, so a ring may have any number.
 */
final class RingSource implements PortionSource {
  /** How many files may cover the same moment. Each has a thread and its buffers. */
  static final int MAX_OPEN = 256;

  /** How many links are carried from file to file. */
  private static final int MAX_LINKS = 1024;

  private static final class Member {
    final StoredFile file;
    final UTF8String name;
    final Frame frame = new Frame();

    /** The links of its reader, and those that stand for them. */
    final IdentityHashMap<Link, Link> links = new IdentityHashMap<>();

    long first = Frame.NO_TIME;
    long last = Long.MAX_VALUE;
    int rank;
    @Nullable CaptureFile capture;
    @Nullable Link lastRead;
    @Nullable Link lastGiven;

    Member(StoredFile file) {
      this.file = file;
      name = UTF8String.fromString(file.name());
    }
  }

  private final UTF8String name;
  private final Configuration hadoop;
  private final FaultPolicy faults;
  private final List<Member> members = new ArrayList<>();
  private final PriorityQueue<Member> waiting =
      new PriorityQueue<>(
          Comparator.comparingLong((Member member) -> member.frame.time())
              .thenComparingInt(member -> member.rank));

  /**
   * Those of files that have ended. The next file of a ring describes the same interfaces again.
   */
  private final List<Link> spareLinks = new ArrayList<>();

  private final Summary counts = new Summary();
  private @Nullable Consumer<byte[]> keyLog;
  private @Nullable Member current;
  private boolean ordered;
  private int opened;
  private volatile boolean stopped;

  RingSource(Ring ring, Configuration hadoop, FaultPolicy faults) {
    name = UTF8String.fromString(ring.name());
    this.hadoop = hadoop;
    this.faults = faults;
    ring.files().forEach(file -> members.add(new Member(file)));
  }

  /** Names do not tell the order: tcpdump's numbers wrap round, and 10 sorts before 2. */
  private void order(Idle idle) throws IOException {
    for (int i = 0; members.size() > 1 && i < members.size() && !stopped; i++) {
      Member member = members.get(i);
      Frame frame = new Frame();
      try (CaptureFile capture = member.file.peek(hadoop)) {
        member.first = capture.next(frame) ? frame.time() : Frame.NO_TIME;
      } catch (CaptureException | FileNotFoundException expected) {
        // It comes first, fails again, and is reported then.
      } catch (IOException e) {
        faults.handle(member.file, e);
      }
      idle.run();
    }
    members.sort(
        Comparator.comparingLong((Member member) -> member.first)
            .thenComparingInt(member -> member.name.numBytes()));
    ordered = true;
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    if (!ordered) {
      order(idle);
    }
    Member member = current;
    if (member != null && advance(member, idle)) {
      if (waiting.isEmpty() && !due(member)) {
        frame.set(member.frame);
        return !stopped;
      }
      waiting.add(member);
    }
    while (!stopped && due(waiting.peek())) {
      Member next = members.get(opened);
      next.rank = opened++;
      if (advance(next, idle)) {
        waiting.add(next);
      }
      if (waiting.size() > MAX_OPEN) {
        throw new IOException(
            "over "
                + MAX_OPEN
                + " files of "
                + name
                + " cover the same time, so they are no ring: part them with the option ring");
      }
    }
    current = waiting.poll();
    if (current == null || stopped) {
      return false;
    }
    frame.set(current.frame);
    return true;
  }

  /** Whether a file that is not yet open starts before a member's frame. */
  private boolean due(@Nullable Member earliest) {
    return opened < members.size()
        && (earliest == null || members.get(opened).first < earliest.frame.time());
  }

  private boolean advance(Member member, Idle idle) throws IOException {
    long time = member.frame.time();
    try {
      CaptureFile capture = member.capture == null ? open(member) : member.capture;
      if (capture.next(member.frame, idle)) {
        relink(member);
        return true;
      }
    } catch (IOException e) {
      faults.handle(member.file, e);
    }
    member.last = time;
    end(member);
    return false;
  }

  private CaptureFile open(Member member) throws IOException {
    CaptureFile capture = member.file.open(hadoop);
    member.capture = capture;
    if (keyLog != null) {
      capture.onKeyLog(keyLog);
    }
    return capture;
  }

  /**
   * With a link of its own, a segment resent just after a new file began would seem a duplicate.
   */
  @SuppressWarnings("ReferenceEquality") // A source makes one link for each interface.
  private void relink(Member member) {
    Frame frame = member.frame;
    if (frame.link() != member.lastRead) {
      member.lastRead = frame.link();
      member.lastGiven = member.links.get(frame.link());
      if (member.lastGiven == null) {
        int spare = spareLinks.indexOf(frame.link());
        member.lastGiven = spare < 0 ? frame.link() : spareLinks.remove(spare);
        if (members.size() > 1 && member.links.size() < MAX_LINKS) {
          member.links.put(frame.link(), member.lastGiven);
        }
      }
    }
    Link given = member.lastGiven;
    if (given != null && given != frame.link()) {
      List<String> comments = frame.comments();
      frame.set(
          given, frame.time(), frame.data(), frame.offset(), frame.captured(), frame.length());
      frame.setComments(comments);
    }
  }

  private void end(Member member) throws IOException {
    CaptureFile capture = member.capture;
    member.capture = null;
    member.frame.set(new Frame());
    spareLinks.addAll(0, member.links.values());
    spareLinks.subList(Math.min(spareLinks.size(), MAX_LINKS), spareLinks.size()).clear();
    member.links.clear();
    if (capture != null) {
      capture.summarize(counts);
      capture.close();
    }
  }

  /** The file that covers a time; of several, the one that began last. */
  @Override
  public UTF8String file(long time) {
    int low = 0;
    for (int high = opened - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (members.get(middle).first <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    for (int i = low; i >= Math.max(0, low - MAX_OPEN); i--) {
      if (members.get(i).last >= time) {
        return members.get(i).name;
      }
    }
    return members.get(low).name;
  }

  @Override
  public UTF8String ring() {
    return name;
  }

  @Override
  public void onKeyLog(Consumer<byte[]> listener) {
    keyLog = listener;
  }

  @Override
  public void stop() {
    stopped = true;
  }

  @Override
  public void summarize(Summary summary) {
    summary.add(counts);
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(members.stream().<Closeable>map(member -> () -> end(member)).toList());
  }
}
