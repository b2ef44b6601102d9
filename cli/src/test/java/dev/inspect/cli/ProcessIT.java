package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whose traffic it is: by the kernel's hooks, and by scanning where they are refused. */
class ProcessIT {
  /** Root as a container has it by default. */
  private static final String CONTAINED =
      "setpriv --bounding-set=-all,+chown,+dac_override,+fsetid,+fowner,+mknod,+net_raw,+setgid,"
          + "+setuid,+setfcap,+setpcap,+net_bind_service,+sys_chroot,+kill,+audit_write ";

  private static final String CGROUP = "$(findmnt -fnt cgroup2 -o TARGET)";

  /** Takes a name, binds UDP port 5000 at an address, and prints what it gets. */
  private static final String RECEIVER =
      """
      import socket, sys
      name, address = sys.argv[1:]
      open('/proc/self/comm', 'w').write(name)
      s = socket.socket(socket.AF_INET6 if ':' in address else socket.AF_INET, socket.SOCK_DGRAM)
      s.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
      if ':' in address: s.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
      s.bind((address, 5000))
      print('bound')
      while True: print(s.recv(99).decode())
      """;

  private final Namespace host = new Namespace();
  @TempDir Path folder = Path.of("");

  @AfterEach
  void close() {
    host.close();
  }

  private Child inspect(boolean hooks, String arguments) {
    return host.start("exec " + (hooks ? "" : CONTAINED) + "./inspect --format json " + arguments)
        .awaitErr("listening on");
  }

  private Child receiver(String name, String address) {
    return host.start(
            "exec "
                + CONTAINED
                + "/usr/bin/python3 -uc \""
                + RECEIVER
                + "\" "
                + name
                + " "
                + address)
        .awaitOut("bound");
  }

  private static List<String> texts(Result result) {
    return result.values("payload_text");
  }

  @Test
  void fortyCurlsAndFortyDigsAreAllSeenAndNoOtherProgramIs() {
    host.python(
            """
            import http.server, socket, threading
            class Server(http.server.ThreadingHTTPServer): address_family = socket.AF_INET6
            web = Server(('::', 80), http.server.BaseHTTPRequestHandler)
            threading.Thread(target=web.serve_forever).start()
            dns = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
            dns.bind(('::', 53))
            print('up')
            while True:
                query, peer = dns.recvfrom(999)
                dns.sendto(query[:2] + b'\\x81\\x80' + query[4:], peer)
            """)
        .awaitOut("up");
    Child inspect = inspect(true, "-i lo --show flows --process curl --process dig");
    host.start(
            "while :; do echo other | nc -N ::1 80; echo other | nc -uW1 127.0.0.1 53; echo round; done")
        .awaitOut("round");
    host.shell(
            "set -e; for i in {1..20}; do curl -s 127.0.0.1; curl -s [::1];"
                + " dig @127.0.0.1 a.test; dig @::1 a.test; done")
        .ok();
    Result result = inspect.stop().ok();
    List<String> names = result.values("process");
    assertEquals(40, Collections.frequency(names, "curl"));
    assertEquals(40, Collections.frequency(names, "dig"));
    assertEquals(80, result.json().size());
    assertEquals(80, Set.copyOf(result.values("pid")).size());
    for (JsonNode flow : result.json()) {
      boolean tcp = flow.get("proto").asText().equals("tcp");
      assertTrue(tcp ? flow.has("rtt") : flow.get("packets_received").asInt() == 1, flow::toString);
    }
    assertFalse(result.err().contains("scanning"), result.err());
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1", "::ffff:127.0.0.1"})
  void socketsThatLiveForOneExchangeAreNamedAtBothEnds(String address) {
    Child inspect = inspect(true, "-i lo --process server");
    inspect.signal("STOP");
    // They take the same ports in turn, and are gone before inspect reads a packet.
    for (String name : List.of("before", "server", "after")) {
      host.python(
              """
              from socket import *
              family, place = AF_INET6 if ':' in 'HOST' else AF_INET, ('HOST', 5000)
              def make(name, kind, port):
                  open('/proc/self/comm', 'w').write(name)
                  s = socket(family, kind)
                  s.setsockopt(SOL_SOCKET, SO_REUSEADDR, 1)
                  s.bind(('', port))
                  return s
              udp, tcp = make('NAME', SOCK_DGRAM, 5000), make('NAME', SOCK_STREAM, 5000)
              tcp.listen()
              make('client', SOCK_DGRAM, 6000).sendto(b'udp NAME', place)
              client = make('client', SOCK_STREAM, 0)
              client.connect(place)
              client.send(b'tcp NAME')
              tcp.accept()[0].recv(99)
              """
                  .replace("HOST", address)
                  .replace("NAME", name))
          .finish()
          .ok();
    }
    Result result = inspect.signal("CONT").stop().ok();
    assertEquals(
        List.of("udp server", "tcp server"),
        texts(result).stream().filter(t -> !t.isEmpty()).toList());
    assertEquals("[\"SYN\"]", result.json().get(1).at("/tcp/flags").toString());
  }

  @Test
  void aProgramThatIsHandedAConnectionIsNamedOnWhatItSends() {
    host.start("exec socat -d -d TCP-LISTEN:13,fork EXEC:date,nofork").awaitErr("listening on");
    Child inspect = inspect(true, "-i lo --processes");
    String date = host.shell("nc -d 127.0.0.1 13").ok().out();
    List<JsonNode> packets = inspect.stop().ok().json();
    assertEquals("nc", packets.get(0).get("process").asText());
    assertEquals("socat", packets.get(1).get("process").asText());
    assertEquals(date, packets.get(3).get("payload_text").asText());
    assertEquals("date", packets.get(3).get("process").asText());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void programsOnOnePortAtDifferentAddressesAreToldApart(boolean hooks) {
    Child any = receiver("any", "0.0.0.0");
    Child six = receiver("six", "::");
    Child inspect = inspect(hooks, "-i lo --process one --process six udp");
    Child one = receiver("one", "127.0.0.2");
    host.shell("printf a >/dev/udp/127.0.0.1/5000; printf b >/dev/udp/127.0.0.2/5000").ok();
    host.shell("printf c >/dev/udp/::1/5000").ok();
    any.awaitOut("a\n");
    one.awaitOut("b\n");
    six.awaitOut("c\n");
    inspect.awaitOut("\"six\"");
    any.stop();
    host.shell("printf refused >/dev/udp/127.0.0.3/5000").ok();
    Result result = inspect.stop().ok();
    assertEquals(List.of("b", "c"), texts(result));
    assertEquals(List.of("one", "six"), result.values("process"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSharedPortIsResolvedByHooksAndNeverGuessedByScans(boolean hooks) {
    Child first = receiver("first", "0.0.0.0");
    receiver("second", "0.0.0.0");
    Child inspect = inspect(hooks, "-i lo --process first");
    host.shell("for i in {1..40}; do printf $i >/dev/udp/127.0.0.1/5000; done").ok();
    Result result = inspect.stop().ok();
    if (hooks) {
      assertFalse(result.lines().isEmpty());
      first.awaitOut(text -> text.lines().count() > result.lines().size());
      assertEquals(first.stop().lines().stream().skip(1).toList(), texts(result));
    } else {
      assertEquals("", result.said("40 packets unnamed as programs share a port").out());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyReceiverOfASubnetBroadcastIsFound(boolean hooks) {
    try (Namespace peer = host.container()) {
      host.connect(peer, "lan", 1);
      List<Child> receivers = List.of(receiver("first", "0.0.0.0"), receiver("second", "0.0.0.0"));
      List<Child> inspects =
          List.of(
              inspect(hooks, "-i lan --process first udp"),
              inspect(hooks, "-i lan --process second udp"));
      peer.shell("printf all | socat -u - UDP-SENDTO:10.1.0.255:5000,broadcast").ok();
      receivers.forEach(receiver -> receiver.awaitOut("all"));
      inspects.forEach(inspect -> assertEquals(List.of("all"), texts(inspect.stop().ok())));
    }
  }

  @Test
  void netnsNamesThatNamespacesProgramsAndNotOursOnTheSameEnds() {
    try (Namespace container = host.container()) {
      Child inspect = inspect(true, "--netns " + container.pid() + " -i lo --processes udp");
      inspect.signal("STOP");
      String socat = "printf x | socat -u - UDP:127.0.0.1:5000,bind=127.0.0.1:6000";
      host.shell(socat).ok();
      container.shell("printf x | nc -uq0 -p 6000 127.0.0.1 5000");
      host.shell(socat).ok();
      assertEquals(List.of("nc"), inspect.signal("CONT").stop().ok().values("process"));
    }
  }

  @Test
  void idsAreThoseOfOurPidNamespaceAndDescendantsCanBeTold() throws IOException {
    Path source = folder.resolve("Family.java");
    Files.writeString(
        source,
        """
        import dev.inspect.capture.Frame;
        import dev.inspect.capture.linux.*;
        class Family {
          public static void main(String[] unused) throws Exception {
            try (SocketOwners owners = new SocketOwners()) {
              owners.start();
              String send = "echo | exec socat -u - UDP:127.0.0.1:2,sp=1";
              Process child = new ProcessBuilder("bash", "-c", "(" + send + "); :").start();
              child.waitFor();
              byte[] lo = {127, 0, 0, 1};
              Program sender = owners.find(Frame.now(), false, true, lo, 4, 0, 1, 0, 2).get(0);
              System.out.println(sender.name() + " " + (sender.pid() < 1000) + " "
                  + sender.isWithin(child.pid()) + " " + sender.isWithin(1) + " "
                  + sender.isWithin(sender.pid() + 1) + " " + sender.ancestors().size());
            }
          }
        }
        """);
    assertEquals(
        "socat true true true false 3\n",
        host.shell("unshare -pf --mount-proc java -cp 'target/app/lib/*' " + source).ok().out());
  }

  @Test
  void whereHooksAreRefusedOneLineSaysSoAndScanningNamesPrograms() {
    Child server = receiver("server", "127.0.0.1");
    Child inspect = inspect(false, "-i lo --process server -c 1");
    host.shell("printf hi >/dev/udp/127.0.0.1/5000").ok();
    Result result = inspect.finish().ok();
    assertEquals(List.of("" + server.pid()), result.values("pid"));
    assertEquals(3, result.err().lines().count(), result.err());
    assertTrue(
        result.err().lines().findFirst().orElseThrow().matches(".*not permitted.*scanning.*PTRACE"),
        result.err());
  }

  private long attached() {
    return host.shell("bpftool cgroup show " + CGROUP).ok().lines().stream()
        .filter(line -> line.contains("inspect"))
        .count();
  }

  @Test
  void nothingIsLeftAfterSigkill() {
    Child inspect = inspect(true, "-i lo --processes");
    assertEquals(4, attached());
    List<String> objects =
        host.shell(
                "sed -nE 's/^(prog|map|link)_id:\\s*/\\1 show id /p' /proc/%d/fdinfo/* | sort -u"
                    .formatted(inspect.pid()))
            .ok()
            .lines();
    assertEquals(4 + 3 + 4, objects.size());
    inspect.signal("KILL").finish();
    // The kernel frees them a moment later.
    objects.forEach(one -> host.shell("while bpftool " + one + "; do sleep 0.05; done").ok());
    assertEquals(0, attached());
  }

  @Test
  void inACgroupNamespaceAnOuterMountIsNeverUsed() {
    String inner = "mkdir -p " + CGROUP + "/inner; echo $$ >" + CGROUP + "/inner/cgroup.procs; ";
    String inspect = "exec ./inspect -i lo --processes";
    Child blind =
        host.start(inner + "exec unshare -C bash -c '" + inspect + "'").awaitErr("listening on");
    assertEquals(0, attached());
    blind.stop().ok().said("no cgroup2 file system of this cgroup namespace", "scanning");

    String mount = "mount -t cgroup2 none " + folder + "; ";
    Child mounted =
        host.start(inner + "exec unshare -Cm bash -c '" + mount + inspect + "'")
            .awaitErr("listening on");
    assertEquals(0, attached());
    assertEquals(5, host.shell("bpftool cgroup show " + CGROUP + "/inner").ok().lines().size());
    mounted.stop().ok().said("programs outside this container's cgroup are found by scanning");
  }
}
