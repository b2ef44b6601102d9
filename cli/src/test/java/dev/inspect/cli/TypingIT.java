package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What people type without reading the manual. It runs where no name server can be reached. */
class TypingIT {
  private static final Namespace HOST = new Namespace();

  @TempDir static Path folder;

  @BeforeAll
  static void copySamples() {
    HOST.shell(
            ("cd samples && cp dns.pcap http.pcap udp6-echo.pcap DIR && cp http.pcap DIR/udp"
                    + " && cp dns.pcap 'DIR/tcp dump.cap' && cp dns.pcap DIR/plain")
                .replace("DIR", folder.toString()))
        .ok();
  }

  @AfterAll
  static void close() {
    HOST.close();
  }

  private static Result inspect(String arguments) {
    return HOST.shell("cd " + folder + " && " + Inspect.LAUNCHER + " " + arguments);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "dns.pcap http.pcap | -r dns.pcap -r http.pcap",
        "-r *.pcap udp | -r dns.pcap -r http.pcap -r udp6-echo.pcap -f udp",
        "plain ./udp 'tcp dump.cap' 'tcp port 53' | -r plain -r udp -r tcp\\ dump.cap -f 'tcp port 53'",
        "- --json <dns.pcap | -r dns.pcap --format json",
        "*.pcap --port 53,8080 | *.pcap --udp 53,8080 --tcp 53,8080",
        "dns.pcap --udp dns | dns.pcap --udp 53",
        "*.pcap --host localhost | *.pcap --host 127.0.0.1 --host ::1",
        "http.pcap --show message | http.pcap --show messages",
        "http.pcap --fields ip.src,ipv6.src,headers.Host | http.pcap --show messages --fields src,ipv6.src,headers.host",
        "help | --help",
        "help tunnel serve | tunnel serve --help"
      })
  void itMeansWhatTheLongFormDoes(String typed, String meant) {
    String out = inspect(typed).ok().out();
    assertFalse(out.isEmpty());
    assertEquals(inspect(meant).ok().out(), out);
  }

  @Test
  void aHeadersNameMatchesInAnyCase() {
    assertEquals(
        List.of("headers.Host,headers.host", "127.0.0.1:8080,127.0.0.1:8080"),
        inspect(
                "http.pcap --show messages --format csv --limit 1 --fields headers.Host,headers.host")
            .ok()
            .lines());
    assertEquals(
        "127.0.0.1:8080",
        inspect("http.pcap --show messages --json --fields headers.HOST")
            .ok()
            .json()
            .get(0)
            .at("/headers/host")
            .asText());
  }

  @Test
  void wiresharksNamesGiveWhatTsharkDoes() {
    String names = "ip.src,ipv6.src,ip.addr,udp.srcport,tcp.dstport";
    String merged = "mergecap -a -F pcapng -w - samples/{vxlan,udp6-echo,http}.pcap | ";
    assertEquals(
        HOST.shell(merged + "tshark -r - -T fields -e " + names.replace(",", " -e ")).ok().out(),
        HOST.shell(merged + "./inspect - --fields " + names).ok().out());
    assertEquals(
        List.of(
            "{\"type\":\"message\",\"method\":\"GET\",\"ip.src\":[\"127.0.0.1\"],\"tcp.dstport\":[8080]}"),
        inspect(
                "http.pcap --show messages --json --limit 1 --fields ip.src,ipv6.src,method,tcp.dstport")
            .ok()
            .lines());
    inspect("http.pcap --fields tcp.stream").failed(2, "no field 'tcp.stream'");
  }

  @Test
  void namesComeFromTheSystemsOwnLists() {
    String line =
        """
        cd %s && echo '::1 db.test' >hosts && echo 'mine 8080/udp alias' >services
        unshare -m sh -c 'mount --bind hosts /etc/hosts && mount --bind services /etc/services &&
          %s udp6-echo.pcap http.pcap --host db.test --port alias'
        """;
    assertEquals(
        inspect("udp6-echo.pcap").ok().out(),
        HOST.shell(line.formatted(folder, Inspect.LAUNCHER)).ok().out());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "--udp 8080 | 2 | add -i any",
        "udp port 53 | 2 | add -i any",
        "lo | 2 | --iface lo",
        "interface | 2 | inspect interfaces",
        "reply dns.pcap | 2 | inspect replay",
        "-i lo 8080 | 2 | --port 8080",
        "-i lo udp 8080 | 2 | --udp 8080",
        "-i lo dns.pcap | 2 | not with --iface",
        "dns.pcap tcp http.pcap | 2 | files come before",
        "dns.pcap 10.0.0.0/8 | 2 | --host 10.0.0.0/8",
        "dns.pcap localhost:3000 | 2 | --host localhost --port 3000",
        "dns.pcap http | 2 | --show messages, or --port http",
        "dns.pcap port 53 flows | 2 | --show flows",
        "dns.pcap 'tcp.port == 80' | 2 | --where 'tcp.port == 80'",
        "dns.pcap nonsense | 2 | no file, command or BPF word",
        "dns.pcap 'udp[8] >' | 2 | bad BPF filter",
        "dns.pcap --udp nonsense | 2 | not a port",
        "dns.pcap --host absent.invalid | 2 | cannot look up",
        "absent.pcap | 1 | cannot read absent.pcap"
      })
  void aStrayWordGetsItsLikelyCure(String typed, int exit, String cure) {
    inspect(typed).failed(exit, cure);
  }

  @Test
  void aClosedPortOfThisHostBringsUpTheEchoOnce() {
    try (Namespace host = new Namespace();
        Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      Child inspect = host.listen("--interface", "any", "--port", "8080,8081", "-c", "6");
      for (String target : new String[] {"10.1.0.2:8081", "[::1]:8080", "127.0.0.1:8080"}) {
        host.shell("echo | socat -u - UDP:" + target).ok();
      }
      String said = inspect.finish().ok().said("port 8080: add --echo").err();
      assertTrue(said.indexOf("--echo") == said.lastIndexOf("--echo"), said);
    }
  }
}
