package dev.inspect.cli.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The built program, as users start it. */
public final class Inspect {
  public static final Path ROOT = Path.of(System.getProperty("project.root"));
  public static final String LAUNCHER = ROOT.resolve("inspect").toString();
  public static final int NOBODY = 65534;

  private static Path publicCopy;

  private Inspect() {}

  public static String sample(String name) {
    return ROOT.resolve("samples").resolve(name).toString();
  }

  /** Runs inspect to its end, outside any namespace: for files, never for live traffic. */
  public static Result run(String... arguments) {
    return Child.start(command(arguments)).finish();
  }

  /** Runs a bash line in the project's root, outside any namespace. */
  public static Result shell(String line) {
    return Child.start(List.of("bash", "-o", "pipefail", "-c", line)).finish();
  }

  public static List<String> command(String... arguments) {
    List<String> command = new ArrayList<>(List.of(LAUNCHER));
    command.addAll(List.of(arguments));
    return command;
  }

  /** The command that runs inspect as the user "nobody", who may not see the checkout. */
  public static List<String> asNobody(String... arguments) {
    List<String> command = new ArrayList<>();
    command.addAll(List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    command.addAll(List.of("env", "-C", "/", publicCopy().resolve("bin/inspect").toString()));
    command.addAll(List.of(arguments));
    return command;
  }

  /** A copy of the built program that every user can read. */
  public static synchronized Path publicCopy() {
    if (publicCopy == null) {
      try {
        run("--version").ok();
        Path copy = Files.createTempDirectory("inspect-app");
        shell("cp -a target/app/. " + copy + " && chmod -R a+rX " + copy).ok();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> shell("rm -rf " + copy)));
        publicCopy = copy;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return publicCopy;
  }
}
