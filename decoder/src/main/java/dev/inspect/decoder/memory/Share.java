package dev.inspect.decoder.memory;

/**
 * The parts of the heap that a run's tables may fill, all at once. A new table that grows with the
 * traffic takes one here, and counts what it discards at that bound.
 */
public enum Share {
  /** What every flow holds however little it says: {@link #FLOW_COST} each. */
  FLOWS(18, 1024),
  /** The detectors of every flow: {@link #DETECTORS_COST} each. Without them, messages have it. */
  FINDINGS(28, 1024),
  /** The state of connections, unfinished messages, and the requests and calls that wait. */
  MESSAGES(20, 1024),
  /** Bytes that came out of order. */
  REASSEMBLY(3, 32),
  /** Unfinished IP datagrams. */
  FRAGMENTS(1, 16),
  /** Fragments that wait for a filter's decision. */
  UNDECIDED(1, 16),
  /** The secrets of a key log. */
  KEYS(2, 256),
  /** The table of a stage, such as groups or records to sort. */
  STAGE(3, 256),
  /** Room to write one message out. No run needs this as well as the next two. */
  OUTPUT(20, 2048),
  /** Streams that wait for a search to select them. */
  BACKLOGS(6, 16),
  /** The rows of the full-screen view, or the ladders and calls of an HTML report. */
  BOARD(14, 48);

  /** A flow, and the readers of its two directions. */
  public static final int FLOW_COST = 1120;

  public static final int DETECTORS_COST = 1730;

  private static volatile int runs = 1;

  private final int percent;
  private final long ceiling;

  Share(int percent, long ceilingMebibytes) {
    this.percent = percent;
    ceiling = ceilingMebibytes << 20;
  }

  /** Says how many runs share this process's heap. Call it before the first run is opened. */
  public static void divideAmong(int count) {
    runs = count;
  }

  /** Its size for one run. */
  public long bytes() {
    return of(Runtime.getRuntime().maxMemory() / runs);
  }

  long of(long heap) {
    return Math.min(ceiling, heap / 100 * percent);
  }

  /** How many flows there is room for, up to {@code most}. */
  public static int flows(int most) {
    return FLOWS.count(FLOW_COST, FINDINGS.count(DETECTORS_COST, most));
  }

  /** How many things of one cost it has room for, up to {@code most}. */
  public int count(int cost, int most) {
    return (int) Math.max(1, Math.min(most, bytes() / cost));
  }
}
