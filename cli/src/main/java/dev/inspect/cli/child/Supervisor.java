package dev.inspect.cli.child;

import dev.inspect.capture.linux.Children;
import dev.inspect.capture.linux.Program;
import dev.inspect.cli.run.Console;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;

/**
 * Starts the command, passes signals on, and learns its status. We adopt its orphans, so its
 * processes are all our descendants, but for a few strangers.
 */
final class Supervisor {
  private static final Map<String, Integer> SIGNALS = Map.of("HUP", 1, "INT", 2, "TERM", 15);
  private static final int CANNOT_RUN = 126;
  private static final int NOT_FOUND = 127;

  /** How long the capture outlasts the command, for the answers to its last packets. */
  private static final long LINGER_NANOS = 100_000_000;

  /** How long the command has between our SIGTERM and our SIGKILL. */
  private static final long GRACE_NANOS = 5_000_000_000L;

  private static final long POLL_NANOS = 20_000_000;

  private final List<String> command;
  private final Runnable stopSource;
  private final long self = ProcessHandle.current().pid();
  private final CompletableFuture<Integer> status = new CompletableFuture<>();

  /** Our helpers, and the children of a shell that became us by exec. */
  private final Set<Long> strangers = new CopyOnWriteArraySet<>();

  private @Nullable GroupWitness witness;
  private long pid;
  private boolean signalled;

  /** Takes over the signals. One that comes before the start keeps the command from starting. */
  Supervisor(List<String> command, Runnable stopSource) {
    this.command = command;
    this.stopSource = stopSource;
    ProcessHandle.current().children().forEach(child -> ignore(child.pid()));
    SIGNALS.forEach((name, number) -> Signals.register(name, () -> forward(number)));
  }

  void ignore(long child) {
    strangers.add(child);
  }

  /** Whether a program is the command or descends from it. */
  boolean owns(Program program) {
    return program.ancestors().contains(self) && strangers.stream().noneMatch(program::isWithin);
  }

  /** Starts the command, which gets the calling thread's capabilities, or says why it cannot. */
  synchronized void start(Environment environment, boolean input, boolean output)
      throws IOException {
    if (!status.isDone()) {
      witness = new GroupWitness();
      ignore(witness.pid());
      Children.adoptOrphans();
      try {
        List<String> words = command.stream().map(Environment::bytes).toList();
        pid = Children.spawn(words, environment.entries(), environment.path(), input, output);
      } catch (Children.SpawnException e) {
        boolean searched = e.missing() && !command.get(0).contains("/");
        String why = searched ? "it is not in PATH, so give its full path" : e.getMessage();
        Console.say("cannot run '" + command.get(0) + "': " + why);
        status.complete(e.missing() ? NOT_FOUND : CANNOT_RUN);
      }
    }
    if (pid == 0) {
      stopSource.run();
      return;
    }
    long child = pid;
    Thread reaper = new Thread(() -> reap(child), "reaper");
    reaper.setDaemon(true);
    reaper.start();
  }

  /** The command's id, or 0 if it was never started. */
  synchronized long pid() {
    return pid;
  }

  private void reap(long child) {
    for (Children.Exit exit = Children.reap(); exit != null; exit = Children.reap()) {
      forgetLater(exit.pid());
      if (exit.pid() == child && !status.isDone()) {
        ended(exit.status());
        LockSupport.parkNanos(LINGER_NANOS);
        stopSource.run();
      }
    }
  }

  /** A stranger's id may come to be one of the command's, but its packets may yet be unread. */
  private void forgetLater(long child) {
    if (strangers.contains(child)) {
      CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES).execute(() -> strangers.remove(child));
    }
  }

  private synchronized void ended(int code) {
    status.complete(code);
    if (signalled) {
      hurry();
    }
  }

  private synchronized void forward(int signal) {
    signalled = true;
    if (pid == 0) {
      status.complete(128 + signal);
    } else if (status.isDone()) {
      hurry();
    } else if (witness != null) {
      boolean delivered = witness.sawSignal() && Children.sharesOurGroup(pid);
      ignore(witness.pid());
      if (!delivered) {
        Children.signal(pid, signal);
      }
    }
  }

  /** Begins the usual stop for a signal, which gives up on a stdout that is not being read. */
  private void hurry() {
    Thread exit =
        new Thread(
            () -> {
              LockSupport.parkNanos(LINGER_NANOS);
              System.exit(status());
            },
            "signalled");
    exit.setDaemon(true);
    exit.start();
  }

  /** The command's processes that still run. */
  List<ProcessHandle> survivors() {
    return ProcessHandle.current()
        .children()
        .filter(child -> !strangers.contains(child.pid()))
        .flatMap(child -> Stream.concat(Stream.of(child), child.descendants()))
        .toList();
  }

  /** Ends the command and its descendants, if the watching has ended first. */
  void finish() {
    if (pid() != 0 && !status.isDone()) {
      Console.say("no longer watching, so ending '" + command.get(0) + "'");
      survivors().forEach(ProcessHandle::destroy);
      long start = System.nanoTime();
      while (!survivors().isEmpty() && System.nanoTime() - start < GRACE_NANOS) {
        LockSupport.parkNanos(POLL_NANOS);
      }
      survivors().forEach(ProcessHandle::destroyForcibly);
      status.join();
    }
    synchronized (this) {
      if (witness != null) {
        witness.close();
      }
    }
  }

  /** The exit status, after {@link #finish}. */
  int status() {
    return status.getNow(CANNOT_RUN);
  }
}
