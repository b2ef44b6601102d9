package dev.inspect.capture;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Closes several things. */
public final class Closeables {
  private Closeables() {}

  /** Closes them all, though one fails, and then throws the first failure. */
  public static void closeAll(Iterable<? extends Closeable> all) throws IOException {
    IOException failure = null;
    Iterator<? extends Closeable> each = all.iterator();
    while (each.hasNext()) {
      try {
        each.next().close();
      } catch (IOException e) {
        failure = failure == null ? e : failure;
      } catch (RuntimeException | Error e) {
        List<Closeable> rest = new ArrayList<>();
        each.forEachRemaining(rest::add);
        try {
          closeAll(rest);
        } catch (IOException later) {
          e.addSuppressed(later);
        }
        throw e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
