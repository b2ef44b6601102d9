package dev.inspect.decoder.group;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.record.CommonFields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The groups that have not been given yet. Each key starts with the time of its span, if there are
 * spans. Past the bounds, records of new groups share one tally.
 */
public final class GroupTable {
  /** These costs are raised by half, which leaves a third of the share to the keys. */
  public static final int MAX_GROUPS = Share.STAGE.count(300, 100_000);

  /** Where there are latencies, whose histograms may grow to some kilobytes each. */
  public static final int MAX_TIMED_GROUPS = Share.STAGE.count(6000, 10_000);

  static final long MAX_KEY_BYTES = Math.min(16 << 20, Share.STAGE.bytes() / 3);

  private final GroupShape shape;
  private final int maxGroups;
  private final Map<GroupKey, Tally> groups = new HashMap<>();
  private @Nullable Tally overflow;
  private int keyBytes;
  private long overflowed;

  public GroupTable(Grouping grouping, List<Measure> measures) {
    shape = new GroupShape(grouping, measures);
    maxGroups = measures.contains(Measure.MAX) ? MAX_TIMED_GROUPS : MAX_GROUPS;
  }

  /** Returns the tally to count a record in. The key may be changed afterwards. */
  public Tally tally(GroupKey key) {
    Tally tally = groups.get(key);
    if (tally != null) {
      return tally;
    } else if (groups.size() == maxGroups || keyBytes + key.size() > MAX_KEY_BYTES) {
      overflowed++;
      overflow = overflow == null ? new Tally() : overflow;
      return overflow;
    }
    tally = new Tally();
    groups.put(new GroupKey(key), tally);
    keyBytes += key.size();
    return tally;
  }

  /**
   * Empties the table, and returns its first rows in order, the overflow last.
   *
   * @param span the time to give the overflow
   */
  public List<GroupRecord> drain(long span, long limit) {
    List<GroupRecord> rows = new ArrayList<>(groups.size() + 1);
    List<GroupRecord> table = Collections.unmodifiableList(rows);
    groups.forEach((key, tally) -> rows.add(new GroupRecord(shape, table, key, tally, false)));
    rows.sort(shape::compare);
    if (overflow != null) {
      GroupKey key = new GroupKey();
      if (shape.spans()) {
        key.time(CommonFields.TIME, span);
      }
      shape.grouping().by().forEach(unused -> key.absent());
      rows.add(new GroupRecord(shape, table, key, overflow, true));
    }
    rows.subList((int) Math.min(limit, rows.size()), rows.size()).clear();
    groups.clear();
    overflow = null;
    keyBytes = 0;
    return table;
  }

  public void summarize(Summary summary) {
    summary.count(
        overflowed, "record(s) counted in the overflow row, as there were too many groups");
  }
}
