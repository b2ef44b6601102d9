package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.Sandbox;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Installs and runs inspect as users do, on a throwaway layer over this machine's system folders.
 */
class InstallIT {
  private static final String FIRST = "Hello World";

  @TempDir static Path folder;

  @BeforeAll
  static void makePackages() {
    Inspect.shell("chmod 755 " + folder + " && scripts/package command && cp dist/* " + folder)
        .ok();
  }

  static List<String> javas() throws IOException {
    Set<String> homes = new TreeSet<>(Set.of(System.getProperty("java.home")));
    try (DirectoryStream<Path> others =
        Files.newDirectoryStream(Path.of("/usr/lib/jvm"), "*-2[0-9]-*")) {
      for (Path home : others) {
        if (Files.exists(home.resolve("bin/javac"))) {
          homes.add(home.toRealPath().toString());
        }
      }
    }
    return List.copyOf(homes);
  }

  /**
   * Checks a program, run by tester from another folder, with a noexec /tmp and a read-only home.
   */
  private static void assertWorks(Sandbox system, String program, String samples, String java) {
    system
        .root(
            "mount --bind /tmp /tmp && mount -o remount,bind,noexec /tmp && mount --bind -o ro /home/tester /home/tester")
        .ok();
    String run = "cd / && JAVA_HOME=" + java + " ";
    Result read =
        system
            .user(
                run
                    + program
                    + " -r <(zstd -c "
                    + samples
                    + "/udp6-echo.pcap) --format json udp | jq -r .payload_text")
            .ok();
    assertEquals(FIRST, read.lines().get(0));
    assertEquals("", read.err());
    Result messages =
        system
            .user(run + program + " -r " + samples + "/http.pcap --show messages --color always")
            .ok();
    assertTrue(messages.out().contains("/hello.json") && messages.err().isEmpty(), messages.err());
    Child live =
        system
            .startAsUser(
                run
                    + "sudo --preserve-env=JAVA_HOME "
                    + program
                    + " --iface lo --udp 8080 --echo -c 2")
            .awaitErr("listening on");
    assertEquals(FIRST, system.user("printf '" + FIRST + "' | nc -u -W1 ::1 8080").ok().out());
    Result result = live.finish().ok();
    assertEquals(2, result.lines().size());
    assertEquals(2, result.err().lines().count(), result.err());
  }

  @ParameterizedTest
  @MethodSource("javas")
  void theTarballWorksThroughALinkAndAPathWithSpaces(String java) {
    try (Sandbox system = new Sandbox()) {
      system
          .root(
              "mkdir '/usr/local/my tools' && tar -xzf "
                  + folder
                  + "/*.tar.gz --strip-components 1 -C '/usr/local/my tools'")
          .ok();
      system.root("ln -s '../my tools/bin/inspect' /usr/local/bin/inspect").ok();
      assertWorks(system, "inspect", "'/usr/local/my tools/share/inspect/samples'", java);
    }
  }

  @ParameterizedTest
  @MethodSource("javas")
  void theDebInstallsWorksAndLeavesNothing(String java) {
    try (Sandbox system = new Sandbox()) {
      system.user("sudo dpkg -i --path-include='/*' " + folder + "/*.deb").ok();
      assertEquals(
          "root\n",
          system
              .root("find /usr/lib/inspect/lib -name '*.jsa' -size +1M -printf '%u\\n'")
              .ok()
              .out());
      assertWorks(system, "inspect", "/usr/share/inspect/samples", java);
      String man =
          system
              .user("LC_ALL=C.UTF-8 man --warnings -l /usr/share/man/man1/inspect.1.gz 2>&1")
              .ok()
              .out();
      assertTrue(
          man.startsWith("INSPECT(1)")
              && man.contains("inspect tunnel expose")
              && man.contains("--echo-rate N"),
          man);
      String complete =
          ". /usr/share/bash-completion/completions/inspect; COMP_WORDS=(inspect --form); COMP_CWORD=1; COMP_LINE='inspect --form';"
              + " _complete_inspect; echo $COMPREPLY";
      assertEquals("--format\n", system.user(complete).out());
      system
          .root(
              "zsh -n /usr/share/zsh/vendor-completions/_inspect && dpkg -r inspect && [ ! -e /usr/lib/inspect ]")
          .ok();
    }
  }

  @ParameterizedTest
  @MethodSource("javas")
  void aCloneBuildsItselfUnderSudoAsTheInvokingUser(String java) {
    try (Sandbox system = new Sandbox()) {
      // The sandbox has no network, so the user starts with the libraries that this build fetched.
      String copy =
          "git -C '%s' ls-files -z -co --exclude-standard | tar -C '%s' -c --null --ignore-failed-read -T - | tar -xC /home/origin";
      system
          .root(
              "mkdir /home/origin && "
                  + copy.formatted(Inspect.ROOT, Inspect.ROOT)
                  + " && chown -R tester: /home/origin")
          .ok();
      system.lendMavenRepository();
      system
          .user(
              "cd /home/origin && git init -q && git add -A && git -c user.name=t -c user.email=t@t commit -qm all")
          .ok();
      system
          .user(
              "git clone -q file:///home/origin ~/inspect && echo --offline >~/inspect/.mvn/maven.config")
          .ok();
      String sudo =
          "cd ~/inspect && sudo JAVA_HOME="
              + java
              + " ./inspect --iface lo --udp 8080 --duration 0.1";
      assertEquals("", system.user(sudo).ok().said("building", "listening on").out());
      assertEquals("", system.root("find /home/tester/inspect ! -user tester").ok().out());
      assertFalse(system.user(sudo).ok().err().contains("building"));
      system.user("touch ~/inspect/cli/pom.xml && " + sudo).ok().said("building");
      assertWorks(system, "~/inspect/inspect", "~/inspect/samples", java);
    }
  }

  @Test
  void withoutLibpcapFilesReadAndACaptureSaysOrDoesWhatIsNeeded() {
    try (Sandbox system = new Sandbox()) {
      system.installInspect();
      system.root("mkdir /home/hidden && mv /usr/lib/*/libpcap.so* /home/hidden && ldconfig").ok();
      assertEquals(
          6,
          system
              .user("inspect -r /usr/local/share/inspect/samples/udp6-echo.pcap --udp 8080")
              .ok()
              .lines()
              .size());
      system.user("inspect -i lo").failed(1, "sudo apt-get install libpcap0.8");
      // With no network here, apt is played by a script that brings back the runtime package's
      // files.
      String apt =
          "#!/bin/sh\\ncase \"$*\" in *install\\\\ libpcap0.8) cp -a /home/hidden/libpcap.so.* /usr/lib/; ldconfig;; esac\\n";
      system.root("printf '" + apt + "' >/usr/bin/apt-get").ok();
      system
          .user("sudo inspect -i lo --duration 0.1")
          .ok()
          .said("installing libpcap0.8", "listening on");
    }
  }
}
