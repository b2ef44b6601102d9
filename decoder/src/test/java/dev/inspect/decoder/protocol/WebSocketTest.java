package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.Talk;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameEncoder;
import java.util.HexFormat;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The literal frames are the examples of RFC 6455, 5.7 and RFC 7692, 7.2.3. */
class WebSocketTest {
  private static final String UPGRADE = "GET / HTTP/1.1\r\nUpgrade: WebSocket\r\n\r\n";
  private static final String MASKED_HELLO = Talk.hex("8185 37fa213d 7f9f4d5158");
  private static final String DEFLATED_HELLO = Talk.hex("c107 f248cdc9c90700");
  private static final String HELLO_AGAIN = Talk.hex("c105 f200110000");

  private static Talk frames() {
    return Talk.tcp("9000=websocket");
  }

  @Property(tries = 40, seed = "2")
  void readsWhatNettyWrites(@ForAll @IntRange(max = 70_000) int size, @ForAll boolean masked) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    EmbeddedChannel encoder = new EmbeddedChannel(new WebSocket13FrameEncoder(masked));
    encoder.writeOutbound(
        new BinaryWebSocketFrame(false, 0, Unpooled.copiedBuffer(bytes)),
        new PingWebSocketFrame(),
        new ContinuationWebSocketFrame(true, 0, Unpooled.wrappedBuffer(new byte[] {-1})));
    frames()
        .client(HttpTest.written(encoder))
        .shows(
            "fragments payload_hex", "ping", "binary|2|" + HexFormat.of().formatHex(bytes) + "ff");
  }

  @Test
  void followsAnUpgradeWhoseAnswerWasNotCaptured() {
    Talk.tcp().client(UPGRADE).client(MASKED_HELLO).shows("payload_text", "request", "text|Hello");
  }

  @Test
  void followsAnUpgradeWhoseAnswerWasCut() {
    Talk.tcp()
        .client(UPGRADE)
        .server("HTTP/1.1 101 OK\r\nUpg")
        .lose(false, 20)
        .server(DEFLATED_HELLO)
        .shows("payload_text", "request", "gap", "response", "text|Hello");
  }

  @Test
  void readsTheHandshakeOnAnAssignedPort() {
    frames()
        .client(UPGRADE)
        .server("HTTP/1.1 101 OK\r\nUpgrade: websocket\r\n\r\n" + DEFLATED_HELLO)
        .shows("payload_text", "request", "response", "text|Hello");
  }

  @Test
  void keepsTheDeflateContextAndSurvivesAFinalBlock() {
    frames()
        .server(DEFLATED_HELLO + HELLO_AGAIN + Talk.hex("c108 f348cdc9c9070000") + DEFLATED_HELLO)
        .shows("payload_text notes", "text|Hello", "text|Hello", "text|Hello", "text|Hello");
  }

  @Test
  void doesNotInventTextAfterLosingTheContext() {
    frames()
        .server(DEFLATED_HELLO)
        .lose(false, 9)
        .server(HELLO_AGAIN + DEFLATED_HELLO)
        .shows(
            "payload_text notes",
            "text|Hello",
            "gap",
            "text|[cannot be inflated: invalid distance too far back]",
            "text|Hello");
  }

  @Test
  void judgesUtf8AcrossFragments() {
    frames()
        .server(Talk.hex("0101c3 8001a9 8102c328 8805 03ef 626164"))
        .shows("code reason notes", "text", "text|[invalid UTF-8]", "close|1007|bad");
  }

  @Test
  void resumesAfterABadFrame() {
    frames()
        .client(Talk.hex("8f00 ffff"))
        .client(MASKED_HELLO)
        .shows("payload_text", "error", "data", "text|Hello");
  }
}
