package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.Sandbox;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrivilegeIT {

  private final Sandbox system = new Sandbox();

  @BeforeEach
  void install() {
    system.installInspect();
  }

  @AfterEach
  void close() {
    system.close();
  }

  /** The distinct values of one line of /proc's status, over all threads of the Java under sudo. */
  private List<String> status(Child sudo, String key) {
    long pid =
        ProcessHandle.of(sudo.pid())
            .orElseThrow()
            .descendants()
            .filter(process -> process.info().command().orElse("").endsWith("/java"))
            .findFirst()
            .orElseThrow()
            .pid();
    return Inspect.shell(
            "grep -h ^"
                + key
                + ": /proc/"
                + pid
                + "/task/*/status | cut -f2- | sort | uniq -c | awk '{$1=$1==1?\"one\":\"all\"; print}'")
        .ok()
        .lines();
  }

  @Test
  void everyThreadBecomesTheUserAndEchoAndRotationGoOn() {
    Child inspect =
        system
            .startAsUser(
                "cd && exec sudo inspect -i lo --udp 80 --echo -w ring.pcap --rotate 200B --keep 2 -c 8")
            .awaitErr("listening on");
    String id = "" + Sandbox.UID;
    assertEquals(List.of(String.join(" ", "all", id, id, id, id)), status(inspect, "Uid"));
    assertEquals(List.of(String.join(" ", "all", id, id, id, id)), status(inspect, "Gid"));
    assertEquals(List.of("all " + id), status(inspect, "Groups"));
    assertEquals(List.of("all 0000000000000000"), status(inspect, "CapPrm"));
    assertEquals(
        "1234", system.user("for i in 1 2 3 4; do printf $i | nc -u -W1 ::1 80; done").ok().out());
    inspect.finish().ok().said("4 replies sent", "8 files written, 6 old files deleted");
    assertEquals(
        List.of("tester 600", "tester 600"),
        system.root("stat -c '%U %a' /home/tester/ring-*").ok().lines());
  }

  @Test
  void keepRootOptsOut() {
    system.root("install -m 600 /usr/local/share/inspect/samples/udp4.pcap /home/secret.pcap").ok();
    String line = "sudo inspect -r /home/secret.pcap -w /home/out.pcap";
    system.user(line).failed(1, "permission denied", "--keep-root");
    assertEquals(6, system.user(line + " --keep-root").ok().lines().size());
    assertEquals("root\n", system.root("stat -c %U /home/out.pcap").ok().out());
  }

  @Test
  void anotherUsersProcessIsNamedWithOneThreadKeepingTwoCapabilities() {
    Child inspect =
        system
            .startAsUser("exec sudo inspect -i lo --processes --format json -c 2 udp")
            .awaitErr("listening on");
    assertEquals(
        List.of("all 0000000000000000", "one 0000000000080004"), status(inspect, "CapPrm"));
    Child server =
        system.startAsRoot("exec socat -d -d UDP4-LISTEN:9000 PIPE").awaitErr("listening on");
    Child client = system.startAsUser("printf hi | nc -u 127.0.0.1 9000").awaitOut("hi");
    Result result = inspect.finish().ok();
    client.close();
    assertEquals(List.of("nc", "socat"), result.values("process"));
    assertEquals("" + server.pid(), result.values("pid").get(1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void processSelectsOneProgramsConnectionFromItsFirstPacket(boolean byId) {
    Child server =
        system
            .startAsRoot("exec socat -d -d TCP6-LISTEN:9000,fork,ipv6only=0 PIPE")
            .awaitErr("listening on");
    system.startAsRoot("exec socat -d -d TCP4-LISTEN:9001 PIPE").awaitErr("listening on");
    Child inspect =
        system
            .startAsRoot(
                "exec inspect -i lo --format json --process " + (byId ? server.pid() : "nc"))
            .awaitErr("listening on");
    system
        .startAsUser("{ printf other; sleep 100; } | socat - TCP4:127.0.0.1:9001")
        .awaitOut("other");
    system.startAsUser("printf wanted | nc 127.0.0.1 9000").awaitOut("wanted");
    Result result = inspect.awaitOut("wanted").stop().ok();
    assertEquals("[\"SYN\"]", result.json().get(0).at("/tcp/flags").toString());
    assertTrue(
        result.json().stream()
            .allMatch(
                packet ->
                    packet.get("sport").asInt() == 9000 || packet.get("dport").asInt() == 9000),
        result.out());
  }

  @Test
  void theCureInThePermissionErrorWorksAndLeavesJavaAlone() {
    String error = system.user("inspect -i lo").failed(1, "setcap").err();
    system.user(error.substring(error.indexOf("sudo install"))).ok();
    system.user("inspect -i lo --duration 0.1").ok().said("listening on");
    assertEquals("", system.root("getcap $(readlink -f $(command -v java))").ok().out());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "chmod o+w %s",
        "chown tester %s/inspect.jar",
        "chmod g+w %s/native/*/libjnidispatch.so"
      })
  void rootLoadsNothingThatAnotherUserCanWrite(String change) {
    system.root(change.formatted("/usr/local/lib")).ok();
    system.root("inspect --version").failed(1, "another user can write");
  }
}
