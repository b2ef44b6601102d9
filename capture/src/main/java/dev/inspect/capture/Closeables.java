package dev.inspect.capture;

import java.io.Closeable;
import java.io.IOException;

/** Closes several things. */
public final class Closeables {
  private Closeables() {}

  /** Closes them all, though one fails, and then throws the first failure. */
  public static void closeAll(Iterable<? extends Closeable> all) throws IOException {
    IOException failure = null;
    for (Closeable one : all) {
      try {
        one.close();
      } catch (IOException e) {
        failure = failure == null ? e : failure;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
