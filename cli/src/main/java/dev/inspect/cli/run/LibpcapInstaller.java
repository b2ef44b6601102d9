package dev.inspect.cli.run;

import dev.inspect.capture.linux.Libc;
import dev.inspect.capture.live.Libpcap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Installs libpcap the first time that root needs it. Anyone else is told the command. */
public final class LibpcapInstaller {
  private static final String APT_GET = "/usr/bin/apt-get";

  private LibpcapInstaller() {}

  public static void ensure() throws IOException {
    // JNA starts Java's logging, which opens every jar to find a back end if it can read its
    // settings.
    System.getProperties().putIfAbsent("java.util.logging.config.file", "");
    if (Libpcap.available() || Libc.geteuid() != 0 || !Files.isExecutable(Path.of(APT_GET))) {
      return;
    }
    Console.say("libpcap is missing: installing libpcap0.8");
    if (!apt("install", "libpcap0.8") && apt("update")) {
      apt("install", "libpcap0.8");
    }
  }

  private static boolean apt(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(List.of(APT_GET, "-qq", "-y", "--no-install-recommends"));
    command.addAll(List.of(arguments));
    ProcessBuilder apt =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    apt.environment().put("DEBIAN_FRONTEND", "noninteractive");
    Process process = apt.start();
    process.getOutputStream().close();
    return process.onExit().join().exitValue() == 0;
  }
}
