package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.view.DatagramSummaries;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The packet view words a datagram without making its message. */
class PacketSummariesTest {
  private static String line(String protocol, String datagram) {
    Buffer out = new Buffer();
    PacketRecord record =
        new PacketRecord(new Packet(), new DatagramSummaries(List.of("9000=" + protocol)));
    Format format = TextFormat.of(TextOptions.PLAIN).open(out);
    new Talk(packet -> format.write(record.of(packet)))
        .datagram(true, datagram.getBytes(ISO_8859_1));
    return out.toString().split(" B  ", 2)[1].stripTrailing();
  }

  @Test
  void secretsAreMasked() {
    assertEquals(
        "SIP INVITE sip:bob:***@a.test",
        line("sip", "INVITE sip:bob:hunter2@a.test SIP/2.0\r\n\r\n"));
    assertEquals("CoAP GET /a?API_Key=***", line("coap", "@\1\0\7\261a\111API_Key=7"));
  }

  @Test
  void capturedBytesAreEscaped() {
    assertEquals(
        "syslog user.notice h a[\\x1b]: é\\xff",
        line("syslog", "<13>1 - h a \33 - - \303\251\377"));
  }

  @Test
  void aLongSummaryIsCutBetweenCharacters() {
    String start = "kern.emerg: ";
    assertEquals(
        "syslog " + start + "é".repeat(512 - start.length()) + "...",
        line("syslog", "<0>" + "\303\251".repeat(600)));
  }

  @Test
  void sdpMayHaveBareLineFeedsAndOddEncodings() {
    String sdp =
        "c=IN IP6 fd00::1\nm=audio  4000/2 RTP/AVP 0 96 97\na=rtpmap:96 opus/48000/2\na=rtpmap:97 <b>/8000\n"
            + "m=video 0 RTP/AVP 31\nc=IN IP4 a.test";
    assertEquals(
        "SIP 200 OK (INVITE), audio [fd00::1]:4000 PCMU opus 97, video port 0 H261",
        line("sip", "SIP/2.0 200 OK\nCSeq: 1 INVITE\nc: application/sdp\n\n" + sdp));
  }
}
