package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher on hosts unlike the one that it was built on. */
class LauncherIT {
  private static final String READ = " -r " + Inspect.sample("udp4.pcap");

  /** With this, Java fails unless it can use the archive that it is given. */
  private static final String NEEDS_ARCHIVE =
      "INSPECT_JAVA_OPTIONS='-Xshare:on -XX:+PrintCommandLineFlags' ";

  @TempDir static Path folder;
  private static String launcher;
  private static String busybox;

  @BeforeAll
  static void install() {
    launcher = folder + "/app/bin/inspect";
    busybox =
        "env -i JAVA_HOME=%s PATH=%s/busybox sh "
            .formatted(System.getProperty("java.home"), folder);
    Inspect.shell(
            """
            set -e
            cd %s
            cp -r %s app && rm app/lib/*.jsa && mkdir busybox && busybox --install -s busybox
            chmod 755 . && app/bin/inspect --version
            """
                .formatted(folder, Inspect.publicCopy()))
        .ok();
  }

  private static void assertReads(String line) {
    Result result = Inspect.shell(line).ok();
    assertEquals(6, result.lines().size());
    assertEquals("", result.err().replaceAll(".*Picked up .*\n", ""));
  }

  @Test
  void busyBoxAloneIsEnoughEvenInTheBackground() {
    assertReads(busybox + launcher + READ);
    assertReads("trap '' INT; " + busybox + launcher + READ);
  }

  @Test
  void sigintStopsABackgroundJobWithoutHelpFromEnv() {
    try (Child inspect =
        Child.start(
            List.of(
                "bash",
                "-c",
                "trap '' INT; exec " + busybox + launcher + READ + " --speed 0.00001"))) {
      inspect.awaitOut("\n").signal("INT").awaitExit().finish().ok();
    }
  }

  @Test
  void aNameThatIsNotUtf8IsRefusedAndOneThatOnlyLooksSoIsNot(@TempDir Path empty) {
    String write = "cd " + empty + " && " + launcher + READ + " -q --grep '' -w ";
    Inspect.shell(write + "$'caf\\xe9.pcap'").failed(2, "'caf<e9>.pcap' is not UTF-8");
    Inspect.shell("[ -z \"$(ls " + empty + ")\" ]").ok();
    Inspect.shell(write + "$'caf\\xef\\xbf\\xbd' && rm $'caf\\xef\\xbf\\xbd'").ok();
  }

  @Test
  void withBusyBoxRootStillLoadsNothingThatOthersCanWrite() {
    String file = folder + "/app/lib/open";
    try {
      Inspect.shell("install -m 666 /dev/null " + file + " && " + busybox + launcher + READ)
          .failed(1, "another user can write " + file);
    } finally {
      Inspect.shell("rm " + file).ok();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "JAVA_TOOL_OPTIONS='-Xss1m -XX:+UseG1GC'",
        "JDK_JAVA_OPTIONS=-XX:+UseParallelGC",
        "JDK_JAVA_OPTIONS=@$f",
        "_JAVA_OPTIONS=-XX:+UseZGC",
        "INSPECT_JAVA_OPTIONS=-XX:+UseG1GC"
      })
  void anotherCollectorMayBeChosen(String setting) {
    assertReads(
        "f=%s/options; echo -XX:+UseG1GC >$f; ".formatted(folder)
            + setting
            + " "
            + launcher
            + READ);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "truncate -s 3000000 $a",
        "dd if=/dev/zero of=$a bs=4096 seek=10 count=400 conv=notrunc status=none",
        "echo /another/java /another/lib >$a.for",
        "touch $a.for"
      })
  void anArchiveThatIsDamagedOrStaleIsPassedOverAndMadeAgainByItsOwner(String damage) {
    Inspect.shell("a=$(echo %s/app/lib/*.jsa); %s".formatted(folder, damage)).ok();
    assertReads(
        "setpriv --reuid=%d --clear-groups env -C / %s -r - <%s"
            .formatted(Inspect.NOBODY, launcher, Inspect.sample("udp4.pcap")));
    Inspect.shell(NEEDS_ARCHIVE + launcher + READ).ok().said("SharedArchiveFile=" + folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http.pcap",
        "udp4.pcap -n --udp 8080 --json",
        "http.pcap tcp port 8080",
        "mqtt.pcap --show calls",
        "reset.pcap --show flows",
        "https.pcap --keylog https.keys",
        "--help",
        "fields"
      })
  void aUsualLineLoadsNoClassFromAJar(String line) {
    String log =
        Inspect.shell(
                "cd samples && INSPECT_JAVA_OPTIONS=-Xlog:class+load " + launcher + " " + line)
            .ok()
            .out();
    assertTrue(log.contains("picocli.CommandLine source: shared objects file"));
    assertEquals(
        List.of(), log.lines().filter(loaded -> loaded.contains("source: file:")).toList());
  }

  @Test
  void anArchiveIsMadeWhereNativeCodeCannotBeLoaded(@TempDir Path other) {
    String app = other + "/app";
    Inspect.shell(
            "cp -r %s/app %s && sed -i 's/-Djna.boot.library.path=/-Djna.noclasspath=true -Dunused=/' %s/bin/inspect"
                .formatted(folder, app, app))
        .ok();
    assertReads(app + "/bin/inspect" + READ);
    Inspect.shell(NEEDS_ARCHIVE + app + "/bin/inspect" + READ)
        .ok()
        .said("SharedArchiveFile=" + app);
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:MaxRAM=512m, 308",
    "-XX:MaxRAM=256g, 8192",
    "-XX:MaxRAM=512m -XX:MaxRAMPercentage=25, 128",
    "-Xmx100m, 100"
  })
  void theHeapFitsTheMachineUnlessTheUserSetsIt(String options, long mebibytes) {
    String flags =
        Inspect.shell(
                "JAVA_TOOL_OPTIONS='%s -XX:+PrintFlagsFinal' %s --version 2>&1"
                    .formatted(options, launcher))
            .ok()
            .out();
    assertTrue(flags.matches("(?s).* MaxHeapSize += " + (mebibytes << 20) + " .*"), flags);
  }

  @Test
  void aContainersLimitIsHeededWhereJavaFindsNoControllers() {
    String container =
        "mount -t tmpfs none /sys/fs/cgroup && echo %d >/sys/fs/cgroup/memory.max && %s --version"
            .formatted(512 << 20, launcher);
    String flags =
        Inspect.shell(
                "JAVA_TOOL_OPTIONS=-XX:+PrintFlagsFinal unshare -Cm sh -c '" + container + "' 2>&1")
            .ok()
            .out();
    assertTrue(flags.matches("(?s).* MaxHeapSize += " + (308 << 20) + " .*"), flags);
  }

  @Test
  void filesAreFoundInAWorkingFolderWhoseNameIsNotUtf8() {
    assertReads(
        "cd %s && mkdir $'caf\\xe9' && cd $'caf\\xe9' && %s -w a.pcap >/dev/null && [ -s a.pcap ] && %s -r a.pcap && rm -r \"$PWD\""
            .formatted(folder, launcher + READ, launcher));
  }
}
