package dev.inspect.cli;

import dev.inspect.capture.live.Libpcap;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.OutOfMemory;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.decoder.format.layout.LineFitter;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Loads the classes that Java is to archive. Each one that the archive lacks costs a millisecond or
 * so at every start, and the first of them the opening of jars.
 */
public final class TrainingRun {
  /** They are run for the lambdas that they link, and for the classes of Java and of libraries. */
  private static final List<String> LINES =
      List.of(
          "--help",
          "--version",
          "--wrong",
          "fields",
          "fields dns",
          "interfaces",
          "@udp6-echo.pcap --udp 8080 --host ::1 --grep Hello --color always -v -A -X",
          "-nr @refused.pcap --format json --duration 1m -w /dev/null",
          "@udp4.pcap --format csv --grep H.*o",
          "@udp4.pcap --udp 9",
          "@dns.pcap @any.pcap @fragments.pcap @sip.pcap @stun.pcap @coap.pcap @dhcp.pcap",
          "@ntp.pcap @statsd.pcap @syslog.pcap",
          "@http.pcap -Y ip.addr==127.0.0.0/8&&tcp.port==8080 --by src",
          "@http.pcap --show calls -Y latency>1us --by operation --every 1s",
          "@http.pcap --show streams",
          "@http.pcap @refused.pcap --show flows",
          "@http.pcap --show messages",
          "@http.pcap @dns.pcap @grpc.pcap @tls.pcap --show messages --format json",
          "@http.pcap @dns.pcap @grpc.pcap @postgres.pcap @redis.pcap --show calls",
          "@https.pcap --keylog @https.keys");

  private TrainingRun() {}

  /** Takes the folder that holds lib/ and share/. Stdout should go nowhere. */
  public static void main(String[] arguments) throws IOException {
    Shutdown.install();
    OutOfMemory.install();
    int code = 1;
    try {
      train(Path.of(arguments[0]));
      code = 0;
    } finally {
      // Any other way out would wait for this call.
      Shutdown.exit(code);
    }
  }

  private static void train(Path home) throws IOException {
    for (String line : LINES) {
      run(line, home);
    }
    // Without the test, root would have libpcap installed.
    if (hasLibpcap()) {
      run("@http.pcap tcp port 8080", home);
    }
    // No stream is a terminal here, so this asks for a width that it does not get.
    UserTerminal.of(Descriptor.TERMINAL).columns();
    LineFitter.wrap("字 and more", UserTerminal.of(Descriptor.TERMINAL), 4);
    try (DirectoryStream<Path> jars =
        Files.newDirectoryStream(home.resolve("lib"), "inspect-*.jar")) {
      for (Path jar : jars) {
        loadAll(jar);
      }
    }
  }

  private static boolean hasLibpcap() {
    try {
      return Libpcap.available();
    } catch (LinkageError e) {
      // JNA has no native code for this system, on which files can still be read.
      return false;
    }
  }

  /** A word that starts with @ names a sample. */
  private static void run(String line, Path home) {
    String[] words = line.split(" ", -1);
    for (int i = 0; i < words.length; i++) {
      if (words[i].startsWith("@")) {
        words[i] = home.resolve("share/inspect/samples").resolve(words[i].substring(1)).toString();
      }
    }
    Main.execute(words);
  }

  /** This covers what cannot be rehearsed, such as a live capture. It runs no class's code. */
  private static void loadAll(Path jar) throws IOException {
    try (ZipFile classes = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(classes.entries())) {
        String name = entry.getName();
        if (name.startsWith("dev/") && name.endsWith(".class")) {
          Class.forName(
              name.substring(0, name.lastIndexOf('.')).replace('/', '.'),
              false,
              TrainingRun.class.getClassLoader());
        }
      }
    } catch (ClassNotFoundException e) {
      throw new LinkageError("the build is incomplete", e);
    }
  }
}
