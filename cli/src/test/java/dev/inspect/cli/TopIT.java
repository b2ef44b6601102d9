package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The full-screen view, in a real terminal: a tmux server of the test's own. */
class TopIT {
  private final Namespace net = new Namespace();
  @TempDir Path folder = Path.of("");

  @AfterEach
  void endTheTerminal() {
    net.shell(tmux() + "kill-server");
    net.close();
  }

  private String tmux() {
    return "TMUX_TMPDIR=" + folder + " LC_ALL=C.UTF-8 tmux -L top -f /dev/null ";
  }

  /** Runs a line in the terminal, and then has the shell say how it left things. */
  private void start(String line) throws IOException {
    Path script = folder.resolve("script");
    Files.writeString(
        script,
        "before=$(stty -g); echo earlier text\n"
            + line
            + "\necho exit $? $([ \"$before\" = \"$(stty -g)\" ] && echo restored); exec cat\n");
    net.shell(tmux() + "new-session -d -x 130 -y 20 bash " + script + " >/dev/null 2>&1").ok();
  }

  private void press(String keys) {
    net.shell(tmux() + "send-keys " + keys).ok();
  }

  /** Waits for the screen to match a Perl expression, and returns it. */
  private String await(String expression) {
    String script =
        """
        until screen=$(TMUX capture-pane -p) && grep -Pzq -- "$0" <<<"$screen"; do
          ((SECONDS < 60)) || { echo "no $0 in: $screen"; exit 1; }
          sleep 0.05
        done
        echo "$screen"
        """;
    return net.start(
            List.of(
                "env", "LC_ALL=C.UTF-8", "bash", "-c", script.replace("TMUX", tmux()), expression))
        .finish()
        .ok()
        .out();
  }

  private String awaitRestored() {
    String screen = await("exit 0 restored");
    assertTrue(screen.startsWith("earlier text\n"), screen);
    assertEquals(
        "0 1\n", net.shell(tmux() + "display -p '#{alternate_on} #{cursor_flag}'").ok().out());
    return screen;
  }

  @Test
  void sortsFiltersAndOpensTheFlowsOfAFile() throws IOException {
    start("./inspect -r samples/udp6-echo.pcap --show top");
    await(
        "3 flows  6 packets.*sort: rate  end of input.*\\nFLOW.*\\n +3 UDP.*\\n +2 UDP.*\\n +1 UDP");
    press("s s s");
    await("sort: findings");
    press("Down Enter");
    await("flow 2 .*\\nclient, 14 B\\n +héllo, wörld\\nserver, 14 B");
    press("Escape");
    await("FLOW");
    press("/ t c p Enter");
    await("0 of 3 flows.*filter: tcp");
    press("q");
    assertEquals("earlier text\nexit 0 restored", awaitRestored().strip());
  }

  @Test
  void filtersByAnExpression() throws IOException {
    start("./inspect -r samples/refused.pcap --show top --where 'flow > 1'");
    await("2 flows");
    press("/ d p o t = = 1");
    await("did you mean dport");
    press("Escape");
    await("2 flows.*sort: rate  end");
    press("/ s t a t e = = r e f u s e d Enter");
    await("(?s)1 of 2 flows.*TCP ");
    press("q");
    awaitRestored();
  }

  @Test
  void namesTheApplicationProtocol() throws IOException {
    start("./inspect -r samples/http.pcap -r samples/dns.pcap --show top");
    await("TCP/HTTP .*:8080");
    await("UDP/DNS .*:53");
    press("q");
    awaitRestored();
  }

  @Test
  void showsLiveRatesProgramsAndFindingsAndPauses() throws IOException {
    start("./inspect -i lo --processes --show top");
    await("0 flows");
    net.start("exec socat -u UDP-RECV:9000 /dev/null");
    net.start(
        "for i in {1..1200}; do echo tick; sleep 0.05; done | socat -u - UDP-SENDTO:127.0.0.1:9000");
    await("UDP .*127.0.0.1:9000 +socat \\d+ +\\d+ B/s .*█");
    press("p");
    await("PAUSED");
    net.start(List.of(Inspect.sample("scenes/troubles.py"), "reset")).finish().ok();
    press("s");
    assertFalse(await("PAUSED.*sort: bytes").contains(":8080"));
    press("p / 8 0 8 0 Enter");
    await("(?s)TCP .*:8080.* reset.*reset: The server aborted");
    press("C-c");
    assertTrue(awaitRestored().contains("packets seen"));
  }

  @Test
  void followsResizes() throws IOException {
    start("./inspect -r samples/refused.pcap --show top");
    await("STATE +FINDINGS");
    net.shell(tmux() + "resize-window -x 70 -y 8").ok();
    await("\\A3 flows.*\\nFLOW (?!.*STATE).*\\n(.*\\n){5}q quit");
    net.shell(tmux() + "resize-window -x 2 -y 2").ok();
    await("\\A3…\\n");
    net.shell(tmux() + "resize-window -x 150 -y 30").ok();
    await("STATE +FINDINGS.*\\n(.*\\n){27}q quit");
  }

  @Test
  void quitsWhileStdinIsSilent() throws IOException {
    start("./inspect -r - --show top < <(cat samples/http.pcap; exec sleep 100)");
    assertFalse(await("1 flow  15 packets").contains("end of input"));
    press("q");
    awaitRestored();
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "INT", "HUP"})
  void aSignalRestoresTheTerminal(String signal) throws IOException {
    Path pid = folder.resolve("pid");
    start("(echo $BASHPID >" + pid + "; exec ./inspect -r samples/http.pcap --show top)");
    await("end of input");
    net.shell("kill -" + signal + " $(cat " + pid + ")").ok();
    awaitRestored();
  }

  @Test
  void everyInstalledJavaRunsItWithANoexecTempFolderAndNoWarning() throws IOException {
    String javas =
        "for java in /usr/lib/jvm/*-{17,25}-*; do [ ! -x $java/bin/java ] || realpath $java; done | sort -u";
    List<String> homes = Inspect.shell(javas).ok().lines();
    assertFalse(homes.isEmpty());
    String app = Inspect.publicCopy() + "/bin/inspect";
    Path temp = Files.createDirectory(folder.resolve("temp"));
    start(
        "for home in "
            + String.join(" ", homes)
            + "; do JAVA_HOME=$home INSPECT_JAVA_OPTIONS=-Djava.io.tmpdir="
            + temp
            + " unshare -m sh -c 'mount -t tmpfs -o noexec none "
            + temp
            + " && exec "
            + app
            + " -r samples/http.pcap --show top' 2>>"
            + folder
            + "/err || exit; echo done $home; read -rs; done");
    for (String home : homes) {
      await("end of input");
      press("q");
      await("done " + home);
      press("Enter");
    }
    awaitRestored();
    assertEquals("", Files.readString(folder.resolve("err")));
  }

  @Test
  void saysWhenItCannotDraw() {
    Inspect.shell("setsid -w ./inspect -r samples/http.pcap --show top")
        .failed(1, "needs a terminal");
    Inspect.shell("./inspect -r samples/http.pcap --show top --format json")
        .failed(2, "use --show flows");
  }
}
