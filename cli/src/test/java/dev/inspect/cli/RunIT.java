package dev.inspect.cli;

import static dev.inspect.cli.support.TlsSite.ofKind;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.Sandbox;
import dev.inspect.cli.support.TlsSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real programs under {@code inspect run}. */
class RunIT {
  private static final String URL = "https://localhost:8443/";
  private static final String CURL = "curl -sS --cacert cert.pem -o /dev/null " + URL;
  private static final String PYTHON =
      "SSL_CERT_FILE=cert.pem /usr/bin/python3 -c 'import urllib.request as r; r.urlopen(\"%spython\").read()'"
          .formatted(URL);
  private static final String NODE =
      "NODE_EXTRA_CA_CERTS=cert.pem node -e 'https.get(\"%snode\", r => r.resume())'"
          .formatted(URL);
  private static final String RUN = Inspect.LAUNCHER + " run ";
  private static final String MESSAGES = "--show messages --json ";

  @TempDir static Path folder;
  private static TlsSite site;

  @BeforeAll
  static void serve() throws IOException {
    site = new TlsSite(folder);
    Path resources = Inspect.ROOT.resolve("cli/src/test/resources");
    site.start("exec /usr/bin/python3 " + resources.resolve("tls/server.py")).awaitOut("serving");
    site.shell(
        "javac --release 17 -d . " + resources.resolve("run/Fetch.java") + "; chmod -R a+rX .");
    // What the tests leave in it can then be told from what others do.
    site.shell("mount -t tmpfs none /dev/shm");
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  /** Writes a bash script, and returns the words that have it run. */
  private static String script(String... lines) throws IOException {
    Path file = Files.createTempFile(folder, "", ".sh");
    Files.writeString(file, "set -e\n" + String.join("\n", lines));
    assertTrue(file.toFile().setReadable(true, false));
    return "-- bash " + file;
  }

  private static void assertFetched(Result result, String... targets) {
    List<JsonNode> requests = ofKind(result.json(), "request");
    assertEquals(
        List.of(targets),
        requests.stream().map(r -> r.path("target").asText()).toList(),
        result::err);
    List<JsonNode> responses = ofKind(result.json(), "response");
    assertEquals(targets.length, responses.size(), result::err);
    responses.forEach(site::assertBody);
  }

  private static void assertNothingLeft() {
    assertEquals("", site.shell("ls -A /dev/shm").out());
  }

  @Test
  void curlPythonAndNodeAreDecrypted() throws IOException {
    Result result =
        site.shell(RUN + MESSAGES + script(CURL + "new", CURL + "old --tls-max 1.2", PYTHON, NODE));
    assertFetched(result, "/new", "/old", "/python", "/node");
    assertNothingLeft();
  }

  @Test
  void everyJavaIsDecryptedInBothVersionsAndKeepsItsOptions() {
    String javas = "realpath /usr/lib/jvm/*-{17,2[0-9]}-*/bin/java 2>/dev/null | sort -u";
    List<String> found = Inspect.shell(javas).lines();
    assertFalse(found.isEmpty());
    for (String java : found) {
      Result result =
          site.shell(
              "JAVA_TOOL_OPTIONS=-Down=kept "
                  + RUN
                  + MESSAGES
                  + java
                  + " -cp . client.Fetch "
                  + URL);
      assertFetched(result, "/TLSv1.2", "/TLSv1.2", "/TLSv1.3", "/TLSv1.3");
      assertFalse(result.said("own=kept opened=false").err().contains("WARNING"), result::err);
    }
  }

  @Test
  void theUsersOwnKeyLogsAreUsedAndKept() throws IOException {
    String own = "SSLKEYLOGFILE=own.keys NODE_OPTIONS='--tls-keylog=\"node keys\"' ";
    assertFetched(site.shell(own + RUN + MESSAGES + script(CURL, NODE)), "/", "/node");
    site.shell("grep -q SECRET own.keys && grep -q SECRET 'node keys'");
  }

  @Test
  void onlyItsFamilyIsShownWithFindingsLast() throws IOException {
    // The stranger is our child too, as its shell becomes inspect.
    String stranger = "mkfifo go went orphan; (read <go; " + CURL + "stranger; echo >went) & exec ";
    String command =
        script(
            "curl -s 127.0.0.1:9 || echo >go",
            "read <went",
            "( (read <go; " + CURL + "orphan; echo >orphan) & )",
            "echo >go; read <orphan",
            CURL + "child",
            "echo to stdout; exit 7");
    Result result = site.start(stranger + RUN + "--json " + command).finish().said("to stdout");
    assertEquals(7, result.exit(), result::err);
    assertEquals(List.of("/orphan", "/child"), result.values("target"));
    assertEquals(List.of("call", "call", "finding"), result.values("type"));
    assertEquals(List.of("refused"), result.values("code"));
  }

  @Test
  void aProgramThatLogsNoKeysGetsAdvice() {
    site.shell(RUN + "env -u SSLKEYLOGFILE " + CURL).said("no key", "KeyLogWriter", "rustls");
  }

  @Test
  void aCommandThatCannotStartHasAShellsStatus() {
    assertEquals(127, site.start(RUN + "-- absent").finish().said("not in PATH").exit());
    assertEquals(126, site.start(RUN + "-- ./cert.pem").finish().said("denied").exit());
    site.start(RUN).finish().failed(2, "say what to run");
    assertNothingLeft();
  }

  @Test
  void aSignalReachesItOnceAndItsLastCallIsShown() throws IOException {
    Files.writeString(
        folder.resolve("count.py"),
        """
        import os, signal
        awaited = {signal.SIGINT, signal.SIGTERM}
        signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
        print("ready", flush=True)
        while signal.sigwait(awaited) == signal.SIGINT:
            print("interrupted", flush=True)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, awaited)
        os.system("%slast")
        os.kill(os.getpid(), signal.SIGTERM)
        """
            .formatted(CURL));
    Child run = site.start("exec setsid " + RUN + "--json /usr/bin/python3 count.py");
    run.awaitErr("ready").signal("INT").awaitErr("interrupted");
    site.shell("kill -INT -- -" + run.pid());
    Result result = run.awaitErr("interrupted\ninterrupted").stop();
    assertEquals(143, result.exit(), result::err);
    assertEquals(2, result.err().lines().filter("interrupted"::equals).count());
    assertEquals(List.of("/last"), result.values("target"));
    assertNothingLeft();
  }

  @Test
  void aReaderThatQuitsLeavesNothingBehind() throws IOException {
    String command = script("sleep 100 & echo $! >sleeper", CURL, "wait");
    assertEquals(143, site.start(RUN + command + " | head -1").finish().said("ending").exit());
    site.shell("! kill -0 $(cat sleeper)");
    assertNothingLeft();
  }

  @Test
  void afterSigkillTheKeysGoAndTheCommandStillWorks() throws IOException {
    String command =
        script(
            CURL,
            "grep -q SECRET $SSLKEYLOGFILE",
            "kill -KILL $PPID",
            "until [ -L $SSLKEYLOGFILE ]; do sleep 0.02; done",
            PYTHON,
            "java -cp . client.Fetch " + URL,
            "grep -r SECRET_0 --include=*.log /dev/shm || echo clean");
    Result result = site.start("exec " + RUN + "-q " + command + " 2>killed.log").finish();
    assertEquals(137, result.exit());
    site.shell("while ls /dev/shm | grep -q .; do sleep 0.05; done");
    assertTrue(Files.readAllLines(folder.resolve("killed.log")).contains("clean"));
  }

  @Test
  void withoutTheRightToCaptureItIsAProxy() throws IOException {
    String nobody =
        "env -i PATH=/usr/bin:/bin no_proxy=localhost %s setpriv --reuid=65534 --regid=65534 --clear-groups "
            + Inspect.publicCopy().resolve("bin/inspect run ");
    Result result =
        site.shell(
            nobody.formatted("")
                + MESSAGES
                + script(CURL, PYTHON, "java -cp . client.Fetch " + URL));
    result.said("no right to capture", "cannot see UDP");
    assertFetched(result, "/", "/python", "/TLSv1.2", "/TLSv1.2", "/TLSv1.3", "/TLSv1.3");
    site.start(nobody.formatted("https_proxy=localhost:3128") + "true")
        .finish()
        .failed(2, "--proxy");
    assertNothingLeft();
  }

  @Test
  void theCommandRunsAsItWouldWithoutUs() {
    String probe =
        "sh -c 'id; cat; ulimit -n; ls /proc/$$/fd; grep -E \"^(Cap[IPEA]|SigBlk)\" /proc/self/status;"
            + " env | grep -avE \"^(SSLKEYLOGFILE|NODE_OPTIONS|JAVA_TOOL_OPTIONS|SHLVL|_)=\" | sort'";
    String shell =
        "ulimit -Sn 999; export USER=tester LOGNAME=tester SHELL=/bin/bash TERM=dumb LANG=C LC_ALL=C"
            + " version=$'\\xff'; echo input | ";
    try (Sandbox box = new Sandbox()) {
      box.installInspect();
      box.root("echo 'extra:x:54322:tester' >>/etc/group; sed -i '/pam_env/d' /etc/pam.d/sudo")
          .ok();
      String alone = box.user(shell + probe).ok().out();
      assertTrue(alone.contains("54322(extra)") && alone.contains("input"), alone);
      String quiet = " 2>&1 | grep -av ^inspect:";
      assertEquals(alone, box.user(shell + "sudo inspect run -- " + probe + quiet).ok().out());
      box.root(
              "install -m 750 -g tester /usr/bin/setpriv /usr/local/lib/inspect-setpriv"
                  + " && setcap cap_net_raw+p /usr/local/lib/inspect-setpriv")
          .ok();
      assertEquals(alone, box.user(shell + "inspect run -i lo -- " + probe + quiet).ok().out());
      box.user("sudo inspect run sh -c 'stat -c \"%a %U\" $SSLKEYLOGFILE ${SSLKEYLOGFILE%/*}'")
          .said("600 tester\n700 tester");
    }
  }

  @Test
  void aPlainRunLoadsNoneOfThis() {
    String count = " | grep -cE 'inspect.cli.(child|agent)|linux.Children'";
    String logged = "INSPECT_JAVA_OPTIONS=-Xlog:class+load " + Inspect.LAUNCHER;
    String plain = logged + " -i lo --show calls --duration 1ms";
    assertEquals("0\n", site.start(plain + count).finish().said("listening").out());
    site.shell(logged + " run true" + count);
  }
}
