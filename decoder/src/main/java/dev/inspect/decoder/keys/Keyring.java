package dev.inspect.decoder.keys;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.Summary;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run's secrets and their sources. Until it is given one, it loads nothing else. */
public final class Keyring implements KeySource, Closeable {
  /** How soon after one look at the key logs a secret that is lacking causes another. */
  private static final long REFRESH_NANOS = 1_000_000;

  private final List<KeyLogFile> files = new ArrayList<>();
  private final boolean ongoing;
  private @Nullable SecretTable table;

  private boolean embedded;
  private long refreshed = System.nanoTime();

  /** If the traffic is {@code ongoing}, key logs are followed, and need not exist yet. */
  public Keyring(boolean ongoing) {
    this.ongoing = ongoing;
  }

  private SecretTable table() {
    if (table == null) {
      table = new SecretTable();
    }
    return table;
  }

  /** Says that plaintext is wanted, so that every connection without a key is reported. */
  public void expect() {
    var unused = table();
  }

  /** Reads a key log, as far as it goes. */
  public void follow(Path file) throws IOException {
    KeyLogFile log = new KeyLogFile(file, table(), ongoing);
    files.add(log);
    log.start();
  }

  /** Takes the text of a key log that lies among the packets. */
  public void add(byte[] keyLog) {
    embedded = true;
    KeyLogParser parser = new KeyLogParser(table());
    parser.feed(keyLog, keyLog.length);
    parser.pause();
  }

  @Override
  public boolean any() {
    return table != null;
  }

  @Override
  public boolean growing() {
    return embedded || (ongoing && !files.isEmpty());
  }

  @Override
  public void refresh() {
    if (ongoing && !files.isEmpty()) {
      files.forEach(KeyLogFile::refresh);
      refreshed = System.nanoTime();
    }
  }

  @Override
  public long version() {
    return table == null ? 0 : table.version();
  }

  @Override
  public byte @Nullable [] find(byte[] clientRandom, KeyLabel label) {
    byte[] secret = table().find(clientRandom, label);
    if (secret == null && ongoing && System.nanoTime() - refreshed > REFRESH_NANOS) {
      refresh();
      return table().find(clientRandom, label);
    }
    return secret;
  }

  @Override
  public void remember(byte[] session, byte[] masterSecret) {
    table().put(session, KeyLabel.CLIENT_RANDOM, masterSecret);
  }

  public void summarize(Summary summary) {
    for (KeyLogFile file : files) {
      file.summarize(summary);
    }
    if (table != null) {
      table.summarize(summary);
    }
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(files);
  }
}
