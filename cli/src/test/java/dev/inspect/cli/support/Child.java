package dev.inspect.cli.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** A process that a test started. Every wait is on an event, with a deadline against hangs. */
public final class Child implements AutoCloseable {
  private static final long DEADLINE_SECONDS = 120;

  private final List<String> command;
  private final Process process;
  private final Collector out;
  private final Collector err;

  private Child(List<String> command) throws IOException {
    this.command = command;
    ProcessBuilder builder = new ProcessBuilder(command).directory(Inspect.ROOT.toFile());
    builder.environment().keySet().removeIf(key -> key.startsWith("SUDO_"));
    builder.environment().remove("NO_COLOR");
    builder.environment().put("TZ", "UTC");
    process = builder.start();
    out = new Collector(process.getInputStream());
    err = new Collector(process.getErrorStream());
  }

  public static Child start(List<String> command) {
    try {
      return new Child(command);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public long pid() {
    return process.pid();
  }

  public boolean alive() {
    return process.isAlive();
  }

  public OutputStream stdin() {
    return process.getOutputStream();
  }

  public String out() {
    return out.text();
  }

  public String err() {
    return err.text();
  }

  public Child awaitOut(String phrase) {
    return awaitOut(text -> text.contains(phrase));
  }

  public Child awaitOut(Predicate<String> condition) {
    return check(out.await(condition));
  }

  public Child awaitErr(String phrase) {
    return awaitErr(text -> text.contains(phrase));
  }

  public Child awaitErr(Predicate<String> condition) {
    return check(err.await(condition));
  }

  /** Sends a signal by its name, such as INT. */
  public Child signal(String name) {
    start(List.of("bash", "-c", "kill -" + name + " " + pid())).finish().ok();
    return this;
  }

  /** Sends SIGTERM and waits for the end. */
  public Result stop() {
    return signal("TERM").finish();
  }

  /** Waits for the end, leaving stdin open. */
  public Child awaitExit() {
    try {
      return check(process.waitFor(DEADLINE_SECONDS, TimeUnit.SECONDS));
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Closes stdin and waits for the end. */
  public Result finish() {
    try {
      process.getOutputStream().close();
      awaitExit();
      out.await(text -> false);
      err.await(text -> false);
      return new Result(process.exitValue(), out.bytes(), err.text());
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  private Child check(boolean happened) {
    if (!happened) {
      close();
      String tail = out().substring(Math.max(0, out().length() - 4000));
      throw new AssertionError("waited in vain on " + command + "\n" + err() + "\n" + tail);
    }
    return this;
  }

  private static final class Collector {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private boolean ended;

    Collector(InputStream in) {
      Thread thread = new Thread(() -> collect(in));
      thread.setDaemon(true);
      thread.start();
    }

    private void collect(InputStream in) {
      byte[] buffer = new byte[65536];
      try (in) {
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
          synchronized (this) {
            bytes.write(buffer, 0, count);
            notifyAll();
          }
        }
      } catch (IOException expected) {
        // The process was killed, and its pipe closed under us.
      }
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }

    synchronized boolean await(Predicate<String> condition) {
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(DEADLINE_SECONDS);
      try {
        while (!condition.test(text())) {
          long left = deadline - System.nanoTime();
          if (ended || left <= 0) {
            return false;
          }
          TimeUnit.NANOSECONDS.timedWait(this, left);
        }
        return true;
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
    }

    synchronized byte[] bytes() {
      return bytes.toByteArray();
    }

    synchronized String text() {
      return bytes.toString(UTF_8);
    }
  }
}
