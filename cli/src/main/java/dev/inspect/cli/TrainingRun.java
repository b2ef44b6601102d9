package dev.inspect.cli;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.OutOfMemory;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.decoder.format.layout.LineFitter;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import java.util.List;

/** Runs the common commands on the samples, so that Java can archive the classes that they load. */
public final class TrainingRun {
  private TrainingRun() {}

  /** Takes the samples' folder. Stdout should go nowhere. */
  public static void main(String[] arguments) {
    Shutdown.install();
    OutOfMemory.install();
    for (String line :
        List.of(
            "interfaces",
            "-r udp6-echo.pcap --udp 8080 --grep Hello --color always -v -A -X",
            "-r refused.pcap --format json --duration 1m -w /dev/null",
            "-r udp4.pcap --format csv",
            "-r dns.pcap",
            "-r any.pcap",
            "-r http.pcap -Y ip.addr==127.0.0.0/8&&tcp.port==8080 --by src",
            "-r http.pcap --show calls -Y latency>1us --by operation --every 1s",
            "-r http.pcap --show streams",
            "-r refused.pcap --show flows",
            "-r http.pcap --show flows",
            "-r http.pcap --show messages",
            "-r http.pcap --show calls")) {
      String[] words = line.split(" ", -1);
      if (words.length > 1) {
        words[1] = arguments[0] + "/" + words[1];
      }
      Main.execute(words);
    }
    // One class that the archive lacks costs the opening of a jar, and long runs need this one.
    Buffer addresses = new Buffer();
    for (int i = 0; i < 128; i++) {
      Addresses.ip(addresses, new byte[16], 0, 16);
    }
    // No stream is a terminal here, so this asks for a width that it does not get.
    UserTerminal.of(Descriptor.TERMINAL).columns();
    LineFitter.wrap("字 and more", UserTerminal.of(Descriptor.TERMINAL), 4);
    Shutdown.exit(0);
  }
}
