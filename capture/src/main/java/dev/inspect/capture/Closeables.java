package dev.inspect.capture;

import java.io.Closeable;
import java.io.IOException;

/** Closes several things. */
public final class Closeables {
  private Closeables() {}

  /**
   * Closes them all, though one fails, and then throws the first failure, an unchecked one before
   * any other. What follows such a one, as after running out of memory, is likely its effect.
   */
  @SuppressWarnings("ReferenceEquality") // Java may throw one OutOfMemoryError twice.
  public static void closeAll(Iterable<? extends Closeable> all) throws IOException {
    IOException failure = null;
    Throwable unchecked = null;
    for (Closeable each : all) {
      try {
        each.close();
      } catch (IOException e) {
        failure = failure == null ? e : failure;
      } catch (RuntimeException | Error e) {
        if (unchecked == null) {
          unchecked = e;
        } else if (unchecked != e) {
          unchecked.addSuppressed(e);
        }
      }
    }
    if (unchecked instanceof Error error) {
      throw error;
    }
    if (unchecked instanceof RuntimeException exception) {
      throw exception;
    }
    if (failure != null) {
      throw failure;
    }
  }
}
