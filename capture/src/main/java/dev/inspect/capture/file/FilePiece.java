package dev.inspect.capture.file;

import java.util.ArrayList;
import java.util.List;

/**
 * One thread's part in reading a shared {@link CaptureFile}. Threads {@link #fetch} side by side,
 * and then take turns at the file's {@code next}, between {@link #begin} and {@link #end}. A thread
 * so parses the bytes that it has just read, and its frames stay valid until it fetches again.
 */
public final class FilePiece {
  private final ReadAhead ahead;
  private final Input in;
  private final Reader reader;
  private final List<ReadAhead.Chunk> held = new ArrayList<>();
  private long before;

  FilePiece(ReadAhead ahead, Input in, Reader reader) {
    this.ahead = ahead;
    this.in = in;
    this.reader = reader;
  }

  /** Gives up the frames of this thread's last turn, and reads on. A failure shows in a turn. */
  public void fetch() {
    ReadAhead.Chunk chunk = held.isEmpty() ? ahead.smallChunk() : held.get(held.size() - 1);
    held.clear();
    ahead.read(chunk);
  }

  public void begin() {
    in.lendTo(held);
    before = in.received();
  }

  /** Whether the turn goes on. Each takes at least one chunk, as each fetch gives one. */
  public boolean hasNext() {
    return reader.ready() || in.received() == before;
  }

  public void end() {
    in.detach();
  }
}
