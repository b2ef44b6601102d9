package dev.inspect.decoder.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Saves frames, and before each connection's the secrets that open it. Wireshark reads a file in
 * order, so while secrets may still come the frames are held back for a moment.
 *
 * <p>It learns of the saved connections by being the {@link KeySource} of a decoder that reads
 * them.
 */
public final class KeyEmbedder implements KeySource, FrameSink {
  private static final long DELAY_NANOS = 1_000_000_000;
  private static final int MAX_HELD = 8 << 20;
  private static final int FRAME_COST = 128;

  /** How many connections are watched for secrets that come even later. */
  private static final int MAX_WATCHED = 1024;

  private static final class Hello {
    final byte[] random;
    final Set<KeyLabel> written = EnumSet.noneOf(KeyLabel.class);

    Hello(byte[] random) {
      this.random = random;
    }
  }

  private record Held(long since, Frame frame, List<Hello> hellos) {}

  private final KeySource keys;
  private final FrameSink file;
  private final Deque<Held> held = new ArrayDeque<>();
  private final Deque<Hello> watched = new ArrayDeque<>();
  private final List<Hello> begun = new ArrayList<>();
  private long heldBytes;
  private long version;
  private long connections;

  public KeyEmbedder(KeySource keys, FrameSink file) {
    this.keys = keys;
    this.file = file;
  }

  @Override
  public void hello(byte[] clientRandom) {
    begun.add(new Hello(clientRandom));
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (keys.growing()) {
      held.add(new Held(System.nanoTime(), frame.copy(), List.copyOf(begun)));
      heldBytes += FRAME_COST + frame.captured();
      release(false);
    } else {
      save(frame, begun);
    }
    begun.clear();
  }

  private void release(boolean all) throws IOException {
    while (!held.isEmpty()
        && (all
            || heldBytes > MAX_HELD
            || System.nanoTime() - held.element().since > DELAY_NANOS)) {
      Held next = held.remove();
      heldBytes -= FRAME_COST + next.frame.captured();
      save(next.frame, next.hellos);
    }
  }

  private void save(Frame frame, List<Hello> hellos) throws IOException {
    for (Hello hello : hellos) {
      embed(hello);
      watched.add(hello);
      if (watched.size() > MAX_WATCHED) {
        embed(watched.remove());
      }
    }
    file.write(frame);
  }

  private void embed(Hello hello) {
    StringBuilder lines = new StringBuilder();
    boolean first = hello.written.isEmpty();
    for (KeyLabel label : KeyLabel.values()) {
      byte[] secret = hello.written.contains(label) ? null : keys.find(hello.random, label);
      if (secret != null) {
        hello.written.add(label);
        lines.append(label).append(' ').append(HexFormat.of().formatHex(hello.random));
        lines.append(' ').append(HexFormat.of().formatHex(secret)).append('\n');
      }
    }
    if (lines.length() > 0) {
      connections += first ? 1 : 0;
      file.keyLog(lines.toString().getBytes(US_ASCII));
    }
  }

  private void catchUp(boolean all) throws IOException {
    keys.refresh();
    if (keys.growing() && version != keys.version()) {
      version = keys.version();
      watched.forEach(this::embed);
    }
    release(all);
  }

  @Override
  public void flush() throws IOException {
    catchUp(false);
    file.flush();
  }

  @Override
  public void close() throws IOException {
    try (file) {
      catchUp(true);
      begun.forEach(this::embed);
    }
  }

  @Override
  public void comment(String comment) {
    file.comment(comment);
  }

  @Override
  public void summarize(Summary summary) {
    file.summarize(summary);
    summary.always(connections, "connection(s) saved with keys");
  }

  @Override
  public boolean any() {
    return true;
  }

  @Override
  public boolean growing() {
    return keys.growing();
  }

  @Override
  public void refresh() {
    keys.refresh();
  }

  @Override
  public long version() {
    return keys.version();
  }

  @Override
  public byte @Nullable [] find(byte[] clientRandom, KeyLabel label) {
    return keys.find(clientRandom, label);
  }

  @Override
  public void remember(byte[] session, byte[] masterSecret) {
    keys.remember(session, masterSecret);
  }
}
