package dev.inspect.capture;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One captured frame: a reusable view into its source's buffer. The bytes are valid until the
 * source's next call; {@link #copy} keeps them longer.
 */
public final class Frame {
  /** The time of a frame whose source has none, such as a pcapng simple packet block. */
  public static final long NO_TIME = Long.MIN_VALUE;

  private static final Link UNSET = new Link(Link.ETHERNET, null);

  private Link link = UNSET;
  private long time = NO_TIME;
  private byte[] data = Wire.NO_BYTES;
  private int offset;
  private int captured;
  private long length;
  private @Nullable List<String> comments;

  /**
   * Points this frame at {@code captured} bytes of a frame that was {@code length} bytes long, and
   * clears its comments.
   */
  public void set(Link link, long time, byte[] data, int offset, int captured, long length) {
    this.link = link;
    this.time = time;
    this.data = data;
    this.offset = offset;
    this.captured = captured;
    this.length = length;
    comments = null;
  }

  /** The present, as a frame's time. */
  public static long now() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000_000 + now.getNano();
  }

  public void set(Frame other) {
    set(other.link, other.time, other.data, other.offset, other.captured, other.length);
    comments = other.comments;
  }

  /** Returns an equal frame that owns its bytes. */
  public Frame copy() {
    Frame copy = new Frame();
    copy.set(link, time, Arrays.copyOfRange(data, offset, offset + captured), 0, captured, length);
    copy.comments = comments;
    return copy;
  }

  public Link link() {
    return link;
  }

  /** Nanoseconds since 1970 UTC, or {@link #NO_TIME}. */
  public long time() {
    return time;
  }

  public byte[] data() {
    return data;
  }

  public int offset() {
    return offset;
  }

  /** How many bytes are in {@link #data}, from {@link #offset}. */
  public int captured() {
    return captured;
  }

  /** The frame's length on the wire. */
  public long length() {
    return length;
  }

  /** The comments that a pcapng file keeps with the frame, each on a line. Untrusted text. */
  public @Nullable String comment() {
    return comments == null ? null : String.join("\n", comments);
  }

  /** The comments one by one: pcapng allows any number. */
  public List<String> comments() {
    return comments == null ? List.of() : comments;
  }

  /** Replaces all of the frame's comments. */
  public void setComment(@Nullable String comment) {
    comments = comment == null ? null : List.of(comment);
  }

  public void setComments(List<String> comments) {
    this.comments = comments.isEmpty() ? null : List.copyOf(comments);
  }

  /** Adds a comment after those that the frame has. */
  public void addComment(String comment) {
    List<String> all = new ArrayList<>(comments());
    all.add(comment);
    setComments(all);
  }
}
