package dev.inspect.cli.child;

import java.io.IOException;

/**
 * Tells a signal to our whole process group, as Ctrl-C is, from one to us alone. Java does not say
 * who sent a signal, so a {@code cat} is kept in the group: if it has died, it got the signal too.
 */
final class GroupWitness implements AutoCloseable {
  private Process cat = start();

  GroupWitness() throws IOException {}

  private static Process start() throws IOException {
    return new ProcessBuilder("/bin/sh", "-c", "trap '' QUIT; exec cat")
        .redirectError(ProcessBuilder.Redirect.DISCARD)
        .start();
  }

  synchronized long pid() {
    return cat.pid();
  }

  /** Whether the group has had a fatal signal since the last call. */
  synchronized boolean sawSignal() {
    if (echoes()) {
      return false;
    }
    try {
      cat = start();
      return true;
    } catch (IOException e) {
      // A signal that comes twice is better than one that never comes.
      return false;
    }
  }

  private boolean echoes() {
    try {
      cat.getOutputStream().write('\n');
      cat.getOutputStream().flush();
      return cat.getInputStream().read() >= 0;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public synchronized void close() {
    cat.destroy();
  }
}
