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
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** tcpdump's flags, against tcpdump where it can say. */
class TcpdumpFlagsIT {
  @TempDir Path folder;

  private Result shell(String line) {
    return Inspect.shell(line.replace("DIR", folder.toString()));
  }

  /** The matches of a pattern in what a program prints of a sample. */
  private List<String> matches(String program, String flags, String sample, String pattern) {
    String out = shell(program + " " + flags + " -r - <samples/" + sample).ok().out();
    return Pattern.compile(pattern).matcher(out).results().map(found -> found.group(1)).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-nx; vxlan.pcap; (\\t0x.*)",
        "-nx; any.pcap; (\\t0x.*)",
        "-nx; fragments.pcap; (\\t0x.*)",
        "-nxx; http.pcap; (\\t0x.*)",
        "-ne; udp4.pcap; ((?:\\w\\w:){5}\\w\\w > (?:\\w\\w:){5}\\w\\w)",
        "-ne; udp4.pcap; 0x0800\\S* length (\\d+)",
        "-nS; http.pcap; ack (\\d+)",
        "-ntt; http.pcap; (?m)^([\\d.]+) ",
        "-nttt; http.pcap; (?m)^[ 0:]*(\\.\\d+) ",
        "-ntttt; http.pcap; (?m)^([\\d-]+ [\\d:.]+) ",
        "-nttttt; http.pcap; (?m)^[ 0:]*(\\.\\d+) "
      })
  void textAgreesWithTcpdump(String flags, String sample, String pattern) {
    List<String> expected = matches("tcpdump", flags, sample, pattern);
    assertFalse(expected.isEmpty());
    assertEquals(expected, matches("./inspect", flags, sample, pattern));
  }

  @Test
  void flagsRunTogetherAndTwoCapitalXsDumpTheWholeFrame() {
    assertEquals(
        String.join("", matches("tcpdump", "-nxx", "http.pcap", "\\t0x\\w+:(.*)")).replace(" ", ""),
        String.join("", matches("./inspect", "-nntpXXSs0", "http.pcap", "(?m)^ {4}\\w{4} (.{49})"))
            .replace(" ", ""));
    Result result = shell("./inspect -nnvvXSs0 -tr samples/http.pcap").ok();
    assertTrue(result.lines().get(0).matches("\\S+ +> .* SYN .* seq \\d+"), result.out());
  }

  @ParameterizedTest
  @CsvSource({"-C 1", "-C 1 -W 2", "-C 1 -W 11"})
  void filesOfASizeAreNamedAndFilledAsByTcpdump(String flags) {
    shell(
            """
            set -e
            mergecap -aF pcap -w DIR/big $(yes samples/fragments.pcap | head -n 300)
            mkdir DIR/{ours,theirs}
            ./inspect -qr DIR/big -w DIR/ours/f.pcap FLAGS
            tcpdump -Z root -r - -w DIR/theirs/f.pcap FLAGS <DIR/big
            for who in ours theirs; do (cd DIR/$who && capinfos -TrcM * >../$who.txt); done
            [ $(wc -l <DIR/ours.txt) -gt 1 ] && diff DIR/{ours,theirs}.txt
            """
                .replace("FLAGS", flags))
        .ok();
  }

  @Test
  void periodsAreNamedByTheirTimeAndEndAtTheCount() {
    shell(
            """
            for s in 0 1 60 120; do editcap -t $s -r samples/http.pcap DIR/$s.in 1; done
            ./inspect -q DIR/*.in -G 60 -W 2 -w DIR/%s.pcap
            """)
        .ok()
        .said("2 files written, 1 packet not saved");
    long first = Long.parseLong(matches("tcpdump", "-ntt", "http.pcap", "^(\\d+)").get(0));
    assertEquals(
        List.of(first + ".pcap\t2", (first + 60) + ".pcap\t1"),
        shell("cd DIR && capinfos -TrcM *.pcap").ok().lines());
    shell("./inspect DIR/0.in -C 1 -w DIR/0.in").failed(1, "also being read");
  }

  @Test
  void oneFileOfASecondEndsASilentCaptureAndBelongsToTheNamedUser() {
    try (Namespace host = new Namespace()) {
      host.shell(
              "chmod 777 %s && ./inspect -i lo -G1 -W1 -Z nobody -w %s/f".formatted(folder, folder))
          .ok();
      assertEquals("nobody\n", shell("stat -c %U DIR/f").ok().out());
      host.shell("./inspect samples/udp4.pcap -Z no-such-user").failed(2, "no user is called");
    }
  }

  @Test
  void aListedNumberNamesAnInterfaceAndADirectionHalvesItsTraffic() {
    try (Namespace host = new Namespace();
        Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      String number =
          host.shell("./inspect -D | grep -F '.wire [Up' | cut -d. -f1").ok().out().strip();
      Child in = host.listen("-pi", number, "-Q", "in", "-c2", "--fields=src", "icmp");
      Child out =
          host.listen("-i", "any", "-Qout", "-c2", "--fields=src", "--host=10.1.0.2", "icmp");
      host.shell("ping -Ac2 10.1.0.2").ok();
      assertEquals(List.of("10.1.0.2", "10.1.0.2"), in.finish().ok().lines());
      assertEquals(List.of("10.1.0.1", "10.1.0.1"), out.finish().ok().lines());
    }
  }
}
