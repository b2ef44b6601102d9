package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.record.Field;
import org.jspecify.annotations.Nullable;

/** What a reply needs to know of its request. Extend it to keep more. */
public class Request {
  /** Follows a request to its outcome. */
  public interface Observer {
    /** Says that no reply will be paired with the request any more. */
    void forgotten();

    /** Says that it was no request after all, and needs no reply. */
    default void withdrawn() {}
  }

  private final String label;
  private long time;
  private boolean ended;
  private @Nullable Observer observer;

  /** {@code label} is the request in a few words, with no secret among them. */
  public Request(long time, String label) {
    this.time = time;
    this.label = label;
  }

  /** Makes a request that is {@link #patient()}. */
  public static Request patient(long time, String label) {
    return new Request(time, label) {
      @Override
      public boolean patient() {
        return true;
      }
    };
  }

  public final String label() {
    return label;
  }

  /** The request without its particulars, by which calls are grouped. */
  public String operation() {
    return label;
  }

  /** The call's protocol, given that of its first message. */
  public String protocol(String first) {
    return first;
  }

  /** Whether it is usual to leave without a reply, as from a long poll or a ping. */
  public boolean patient() {
    return false;
  }

  /** Whether a call keeps the request's value of a field that its reply has too. */
  public boolean identifiedBy(Field field) {
    return false;
  }

  /** About how many bytes of memory this holds beside its object. It must not change. */
  protected long cost() {
    return Footprint.of(label);
  }

  public final long time() {
    return time;
  }

  /** Moves the time from which latency counts, when the request turns out to end later. */
  public final void sentAt(long end) {
    time = end;
  }

  /** Notes that it was answered or broken off. More of it may still be sent. */
  public final void end() {
    ended = true;
  }

  public final boolean ended() {
    return ended;
  }

  public final @Nullable Observer observer() {
    return observer;
  }

  public final void observe(Observer next) {
    observer = next;
  }

  final void forget() {
    if (observer != null) {
      observer.forgotten();
    }
  }
}
