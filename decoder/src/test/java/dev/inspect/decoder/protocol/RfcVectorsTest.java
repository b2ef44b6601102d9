package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.crypto.CipherSuite;
import dev.inspect.decoder.crypto.PacketKeys;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.message.Talk;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The worked examples of the RFCs. */
class RfcVectorsTest {
  private static final HexFormat HEX = HexFormat.of();

  /** The client's turn, the server's, and so on. */
  private static List<byte[]> turns(String name) throws IOException {
    try (InputStream in = RfcVectorsTest.class.getResourceAsStream("/vectors/" + name + ".txt")) {
      String text = new String(in.readAllBytes(), UTF_8).replace("\n", "");
      return Stream.of(text.split("client|server", -1)).skip(1).map(HEX::parseHex).toList();
    }
  }

  @Test
  void theSimpleHandshakeOfRfc8448() throws IOException {
    Keyring keys = new Keyring(false);
    keys.add(
        """
        CLIENT_HANDSHAKE_TRAFFIC_SECRET ? b3eddb126e067f35a780b3abf45e2d8f3b1a950738f52e9600746a0e27a55a21
        SERVER_HANDSHAKE_TRAFFIC_SECRET ? b67b7d690cc16c4e75e54213cb2d37b4e9c912bcded9105d42befd59d391ad38
        CLIENT_TRAFFIC_SECRET_0 ? 9e40646ce79a7f9dc05af8889bce6552875afa0b06df0087f792ebb7c17504a5
        SERVER_TRAFFIC_SECRET_0 ? a11af9f05531f856ad47116b45a950328204b4f44bfb6b3a4b4f1f3fcb631643
        """
            .replace("?", "cb34ecb1e78163ba1c38c6dacb196a6dffa21a8d9912ec18a2ef6283024dece7")
            .getBytes(UTF_8));
    Talk talk = Talk.tcp().keys(keys);
    List<byte[]> turns = turns("rfc8448");
    for (int i = 0; i < turns.size(); i++) {
      talk.send(i % 2 == 0, turns.get(i));
    }
    String counting =
        IntStream.range(0, 50).mapToObj(Character::toString).collect(Collectors.joining());
    talk.shows(
        "sni subject not_after payload_text description",
        "client_hello|server",
        "server_hello",
        "certificate|CN=rsa|2026-07-30T01:23:59Z",
        "data|" + counting,
        "data|" + counting,
        "alert|close_notify",
        "alert|close_notify");
  }

  @Test
  void theInitialsOfRfc9001() throws IOException {
    List<byte[]> turns = turns("rfc9001");
    Talk.late()
        .datagram(true, turns.get(0))
        .datagram(false, turns.get(1))
        .shows("sni alpn cipher", "client_hello|example.com|[alpn]", "server_hello|0x1301");
  }

  /** Each row is from RFC 9001's appendix A.4, from RFC 9369's, or one of them changed. */
  @ParameterizedTest
  @CsvSource({
    "ff000000010008f067a5502a4262b5746f6b656e04a265ba2eff4d829058fb3f0f2496ba, retry",
    "cf6b3343cf0008f067a5502a4262b5746f6b656ec8646ce8bfe33952d955543665dcc7b6, retry",
    "ff000000010008f067a5502a4262b5746f6b656f04a265ba2eff4d829058fb3f0f2496ba, error"
  })
  void aRetryIsChecked(String packet, String shown) throws IOException {
    Talk.late()
        .datagram(true, turns("rfc9001").get(0))
        .datagram(false, HEX.parseHex(packet))
        .shows("none", "client_hello", shown);
  }

  /** Appendix A.5 of RFC 9001 and of RFC 9369. */
  @ParameterizedTest
  @CsvSource({
    "quic, 4cfe4189655e5cd55c41f69080575d7999c25a5bfb",
    "quicv2, 5558b1c60ae7b6b932bc27d786f4bc2bb20f2162ba"
  })
  void aShortPacketUnderChaChaOpensEvenTwice(String version, String hex) {
    byte[] secret =
        HEX.parseHex("9ac312a7f877468ebe69422748ad00a15443f18203a07d6060f688f30f21632b");
    PacketKeys keys =
        new PacketKeys(CipherSuite.CHACHA20_POLY1305, secret, version + " ", 654_360_000);
    for (int i = 0; i < 2; i++) {
      assertArrayEquals(new byte[] {1}, keys.open(HEX.parseHex(hex), 0, 1, hex.length() / 2));
      assertEquals(654_360_564, keys.largest());
    }
  }
}
