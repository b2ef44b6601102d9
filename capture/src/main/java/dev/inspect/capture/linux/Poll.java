package dev.inspect.capture.linux;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;

/** Waits on several descriptors: an array of {@code | descriptor 4 | events 2 | results 2 |}. */
public final class Poll {
  private static final short READABLE = 1;
  private static final int ERROR_OR_HANGUP = 8 | 16;

  private final Memory entries;
  private final NativeLong count;

  private Poll(short events, int... descriptors) {
    entries = new Memory(8L * descriptors.length);
    count = new NativeLong(descriptors.length);
    for (int i = 0; i < descriptors.length; i++) {
      entries.setInt(8L * i, descriptors[i]);
      entries.setShort(8L * i + 4, events);
    }
  }

  public static Poll reading(int... descriptors) {
    return new Poll(READABLE, descriptors);
  }

  /** Returns when one is readable, when the time is up, or on a signal. */
  public void await(int millis) {
    Libc.poll(entries, count, millis);
  }

  /** Whether the reader of the pipe that we write through {@code descriptor} has gone. */
  public static boolean hungUp(int descriptor) {
    Poll poll = new Poll((short) 0, descriptor);
    return Libc.poll(poll.entries, poll.count, 0) > 0
        && (poll.entries.getShort(6) & ERROR_OR_HANGUP) != 0;
  }
}
