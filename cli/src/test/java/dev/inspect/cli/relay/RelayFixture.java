package dev.inspect.cli.relay;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A namespace and a folder for a test in which inspect runs as the user "nobody". */
abstract class RelayFixture {
  final Namespace net = new Namespace();

  @TempDir Path folder;

  @BeforeEach
  void openFolder() throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
  }

  @AfterEach
  void closeNamespace() {
    net.close();
  }

  /** The command for words that hold no spaces. DIR stands for the test's folder. */
  List<String> inspect(String words) {
    return Inspect.asNobody(words.replace("DIR", folder.toString()).split(" "));
  }

  Child proxy(String words) {
    return net.start(inspect("proxy " + words)).awaitErr("listening on");
  }

  /**
   * Starts a proxy that knows no names but those in the test's file "hosts". There app.test is
   * 127.0.0.1, until a script calls name_host.
   */
  Child proxyWithHosts(String words) {
    shell(net, "echo 127.0.0.1 app.test >hosts && echo 'hosts: files' >nsswitch.conf");
    String mounts =
        "for f in hosts nsswitch.conf; do mount --bind $0/$f /etc/$f; done; exec \"$@\"";
    return net.start(
            prefixed(inspect("proxy " + words), "unshare", "-m", "sh", "-ec", mounts, "" + folder))
        .awaitErr("listening on");
  }

  /** Starts a script, with peers.py imported and the test's folder as its own. */
  Child script(Namespace where, String script) {
    Path peers = Inspect.ROOT.resolve("cli/src/test/resources/relay");
    String prelude =
        """
        import os, sys
        sys.dont_write_bytecode = True
        sys.path.insert(0, '%s')
        os.chdir('%s')
        from peers import *
        """;
    return where.python(prelude.formatted(peers, folder) + script);
  }

  /** Runs a script, whose own assertions must hold, and returns what it printed. */
  String play(String script) {
    return script(net, script).finish().ok().out().strip();
  }

  /** Runs a bash line in the test's folder, and returns what it printed. */
  String shell(Namespace where, String line) {
    return where.shell("cd " + folder + " && " + line).ok().out().strip();
  }

  static void awaitPort(Namespace where, int port) {
    String probe = "until ss -Hlntu 'sport = %d' | grep -q .; do sleep 0.02; done";
    where.shell(probe.formatted(port)).ok();
  }

  static long descriptors(Child child) {
    try (Stream<Path> open = Files.list(Path.of("/proc/" + child.pid() + "/fd"))) {
      return open.count();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until the process has no more descriptors than {@code count}. */
  void awaitDescriptors(Child child, long count) {
    play("until(lambda: len(os.listdir('/proc/%d/fd')) <= %d)".formatted(child.pid(), count));
  }

  static long peakMegabytes(Child child) throws IOException {
    return Files.readAllLines(Path.of("/proc/" + child.pid() + "/status")).stream()
        .filter(line -> line.startsWith("VmHWM"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024)
        .sum();
  }

  static List<String> prefixed(List<String> command, String... prefix) {
    List<String> all = new ArrayList<>(List.of(prefix));
    all.addAll(command);
    return all;
  }
}
