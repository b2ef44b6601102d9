package dev.inspect.cli.ask;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Inspect;
import dev.inspect.decoder.lookup.MessageNames;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Wireshark's names and operators mean what they mean in tshark, on all the samples in one file.
 */
class WiresharkFilterIT {
  @TempDir static Path folder;
  private static Agreement samples;
  private static List<String> headerDifferences;

  @org.junit.jupiter.api.BeforeAll
  static void readTheSamples() throws IOException {
    Path all = folder.resolve("all.pcapng");
    Inspect.shell("mergecap -a -w " + all + " samples/*.pcap").ok();
    samples = new Agreement(all);
    headerDifferences = samples.headerFields();
  }

  @Test
  void everyFieldOfEveryHeaderHasTsharksValues() {
    assertEquals(List.of(), headerDifferences.stream().limit(20).toList());
  }

  @Test
  void generatedExpressionsSelectTheSameFrames() throws IOException {
    assertEquals(List.of(), samples.selections(new Expressions(14, samples).next(1000), folder));
    assertTrue(samples.telling > 500, "too few of them tell frames apart: " + samples.telling);
  }

  /** Few ports and numbers, so that streams reopen, cross and lack parts in every way. */
  @Test
  void streamsAreNumberedAlikeInADisorderOfSegments() throws IOException {
    Random random = new Random(14);
    ByteBuffer file = ByteBuffer.allocate(24 + 3000 * 60);
    file.putInt(0xa1b2c3d4).putInt(0x0002_0004).putLong(0).putInt(65_535).putInt(101);
    int[] flags = {0x02, 0x02, 0x12, 0x12, 0x10, 0x10, 0x10, 0x18, 0x11, 0x04, 0x14};
    for (int i = 0; file.hasRemaining(); i++) {
      boolean out = random.nextBoolean();
      int port = 20_000 + i / 12;
      int flag = flags[random.nextInt(flags.length)];
      file.putInt(1_000_000 + i).putInt(0).putInt(44).putInt(44);
      file.putInt(0x4500_002c).putInt(0).putInt(0x4006_0000);
      file.putInt(out ? 0x0a00_0001 : 0x0a00_0002).putInt(out ? 0x0a00_0002 : 0x0a00_0001);
      file.putInt(out ? port << 16 | 9 : 9 << 16 | port);
      file.putInt(1000 + random.nextInt(2))
          .putInt((flag & 0x10) == 0 ? 0 : 1001 + random.nextInt(2));
      file.putInt((0x6000 | flag) << 16 | 100).putInt(0);
      file.putInt(
          (flag & 2) != 0 && random.nextInt(3) > 0 ? 0x0103_0301 + (out ? 1 : 0) : 0x0101_0101);
    }
    Agreement segments = new Agreement(Files.write(folder.resolve("segments.pcap"), file.array()));
    assertEquals(List.of(), segments.headerFields().stream().limit(20).toList());
  }

  static List<String> messageNames(String protocol) {
    // The times are to a request's last packet, and tshark words these others in its own way.
    Set<String> unlike =
        Set.of(
            "http.time",
            "dns.time",
            "http.file_data",
            "tls.handshake",
            "tls.handshake.type",
            "tls.alert_message");
    return MessageNames.names(View.MESSAGES).stream()
        .filter(name -> name.startsWith(protocol + ".") && !unlike.contains(name))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "dns", "tls"})
  void theFieldsOfMessagesHaveTsharksValues(String protocol) throws IOException {
    Agreement sample = new Agreement(Path.of(Inspect.sample(protocol + ".pcap")));
    assertEquals(List.of(), sample.messageFields(messageNames(protocol)));
  }
}
