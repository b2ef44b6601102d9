package dev.inspect.capture.file;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;

/** Takes what a pcapng file holds besides frames into its copy, or counts it as left out. */
public final class PcapngExtras implements PcapngListener {
  private final FrameSink copy;
  private final boolean getsKeys;
  private long secrets;
  private long names;

  /** If the copy {@code getsKeys}, its writer picks those of TLS that it needs. */
  public PcapngExtras(FrameSink copy, boolean getsKeys) {
    this.getsKeys = getsKeys;
    this.copy = copy;
  }

  @Override
  public void sectionComment(String comment) {
    copy.comment(comment);
  }

  /** A copy is often made to be passed on, so it gets no keys unasked. */
  @Override
  public void secrets(int type, byte[] content) {
    secrets += getsKeys && type == TLS_KEY_LOG ? 0 : 1;
  }

  @Override
  public void nameResolution() {
    names++;
  }

  public void summarize(Summary summary) {
    summary.count(
        secrets,
        "block(s) of embedded decryption secrets left out of the saved file (see --embed-keys)");
    summary.count(names, "block(s) of host names left out of the saved file");
  }
}
