package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.Samples;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Damages the datagrams of the samples and the examples, for the packet view and for messages. */
class DamagedDatagramsTest {
  private static final List<byte[]> SOUND = new ArrayList<>();

  static {
    for (String sample : List.of("dhcp", "ntp", "stun", "sip", "syslog", "statsd", "coap")) {
      Samples.run(
          Query.of(View.PACKETS),
          Samples.named(sample),
          record ->
              ((PacketRecord) record)
                  .payload(
                      (data, at, length) -> SOUND.add(Arrays.copyOfRange(data, at, at + length))));
    }
    DatagramsTest.protocols()
        .forEach(
            protocol ->
                protocol
                    .exampleDatagrams()
                    .forEach(example -> SOUND.add(example.getBytes(ISO_8859_1))));
    SOUND.removeIf(bytes -> bytes.length == 0);
  }

  private static byte[] damaged(byte[] sound, Random random) {
    byte[] bytes =
        Arrays.copyOf(
            sound, random.nextInt(3) == 0 ? 1 + random.nextInt(sound.length + 8) : sound.length);
    for (int i = random.nextInt(4); i > 0; i--) {
      int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(16, bytes.length));
      bytes[at] =
          random.nextBoolean() ? (byte) random.nextInt() : sound[random.nextInt(sound.length)];
    }
    return bytes;
  }

  /** Each array ends where its datagram does, so that reading past it throws. */
  @Property(seed = "17", tries = 400)
  void nothingThrowsOrReachesTheTerminal(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] sound = SOUND.get(random.nextInt(SOUND.size()));
    Synopsis line =
        (Synopsis)
            Proxy.newProxyInstance(
                Synopsis.class.getClassLoader(),
                new Class<?>[] {Synopsis.class},
                (self, method, arguments) -> self);
    for (DatagramProtocol protocol : DatagramsTest.protocols()) {
      if (protocol.plausible(sound, 0, sound.length)) {
        Talk json = Talk.late("9000=" + protocol.name());
        Talk text =
            new Talk(
                TextFormat.of(TextOptions.PLAIN),
                new Budget(Budget.DEFAULT_BODY),
                "9000=" + protocol.name());
        for (int i = 0; i < 25; i++) {
          byte[] bytes = damaged(sound, random);
          boolean admitted =
              protocol.mayStartWith(bytes[0] & 0xff)
                  && IntStream.range(1, Math.min(DatagramProtocol.SCREENED, bytes.length))
                      .allMatch(at -> protocol.mayHave(at, bytes[at] & 0xff));
          assertTrue(admitted || !protocol.probe(bytes, 0, bytes.length), protocol.name());
          protocol.summarize(bytes, 0, bytes.length, line);
          json.datagram(random.nextBoolean(), bytes);
          text.datagram(random.nextBoolean(), bytes);
        }
        json.records().forEach(record -> assertTrue(record.has("type")));
        assertTrue(
            text.text().chars().noneMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\t'),
            text::text);
      }
    }
  }
}
