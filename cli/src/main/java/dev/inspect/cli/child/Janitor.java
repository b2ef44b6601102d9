package dev.inspect.cli.child;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import dev.inspect.capture.CaptureException;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * A process that destroys the keys when our end of its pipe closes, which it does even if we are
 * killed. Java and Python fail if the files that they were told of are missing, so the folder
 * stays, with /dev/null for a log, until the command's processes have ended.
 */
final class Janitor {
  private static final String SCRIPT =
      """
      while read -r line; do users=$line; done
      [ ! -f "$1/$2" ] || { : >"$1/$2"; ln -sf /dev/null "$1/$2"; }
      for pid in $users; do
        while [ -e "/proc/$pid/root" ]; do exec >/dev/null; sleep 1; done
      done
      rm -rf "$1"
      """;

  private final Process process;

  /** Call it as the folder's owner. In a session of its own, it is spared our group's signals. */
  Janitor(Path folder) throws CaptureException {
    ProcessBuilder builder =
        new ProcessBuilder(
                "setsid",
                "sh",
                "-c",
                SCRIPT,
                "inspect-janitor",
                folder.toString(),
                KeyLogFolder.LOG)
            .directory(new File("/"))
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().keySet().retainAll(List.of("PATH"));
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new CaptureException(
          "cannot start setsid, to remove "
              + folder
              + " later: install util-linux, or add --no-keys",
          e);
    }
  }

  long pid() {
    return process.pid();
  }

  /** Names the processes that need the folder, in place of those named before. */
  void keepFor(List<Long> pids) {
    String line = pids.stream().map(String::valueOf).collect(joining(" ", "", "\n"));
    try {
      process.getOutputStream().write(line.getBytes(US_ASCII));
      process.getOutputStream().flush();
    } catch (IOException expected) {
      // It was killed, which finish makes up for.
    }
  }

  /** Returns once the keys are gone, or false if the janitor was killed before its time. */
  boolean finish() {
    boolean alive = ProcessHandle.of(pid()).isPresent();
    try {
      process.getOutputStream().close();
      process.getInputStream().transferTo(OutputStream.nullOutputStream());
      return alive;
    } catch (IOException e) {
      return false;
    }
  }
}
