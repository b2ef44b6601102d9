package dev.inspect.spark.file;

import dev.inspect.capture.file.CaptureSplit;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/**
 * A part of a large file, with the earlier frames that bear on its packets. Those are decoded again
 * and give no rows, which leaves the decoder as it would be had it read the whole file.
 *
 * @param start where its own frames begin
 * @param run its own bytes, after the lead-in that shows which of its packets are duplicates
 * @param fragments those before the lead-in of datagrams that go on later, in the file's order
 * @param omitted the frames of the lead-in that are not to be decoded, counted from 1
 * @param severalLinks whether the file has shown a second interface before it
 * @param firstTime that of its first frame, by which a file that was overwritten is known
 * @param earliest with {@code latest}, bounds on the times of its rows, in nanoseconds
 */
public record PacketSplit(
    StoredFile file,
    CaptureSplit.Start start,
    CaptureSplit run,
    List<Place> fragments,
    BitSet omitted,
    boolean severalLinks,
    long firstTime,
    long earliest,
    long latest)
    implements Portion {
  /** A frame's number, the offset at which it ends, and a start not far before it. */
  record Place(CaptureSplit.Start after, long number, long end) implements Serializable {}

  @Override
  public String name() {
    return file.name() + " from byte " + offset();
  }

  @Override
  public long offset() {
    return start.offset();
  }

  @Override
  public long length() {
    return run.length() == CaptureSplit.REST
        ? file.length() - offset()
        : run.start().offset() + run.length() - offset();
  }

  @Override
  public PortionSource open(Configuration hadoop, FaultPolicy faults) {
    return new SplitSource(this, hadoop, faults);
  }
}
