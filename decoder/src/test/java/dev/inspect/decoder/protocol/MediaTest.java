package dev.inspect.decoder.protocol;

import static dev.inspect.decoder.protocol.UdpServicesTest.on;
import static dev.inspect.decoder.protocol.UdpServicesTest.play;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.protocol.media.Sip;
import dev.inspect.decoder.protocol.media.Stun;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SIP, STUN, RTP and RTCP, in what their samples do not hold. */
class MediaTest {
  private static final String INVITE = new Sip().exampleDatagrams().get(0);
  private static final String OK = "<-" + new Sip().exampleDatagrams().get(1);
  private static final String BINDING = new Stun().exampleDatagrams().get(0);
  private static final String ICE_CHECK = "\0\1\0\10" + BINDING.substring(4) + "\0\44\0\4\0\0\0\1";
  private static final String DTLS = Talk.hex("16 fefd 0000 000000000000 0001 01");

  private static String rtp(int type, int seq, int timestamp) {
    return Talk.hex("80%02x %04x %08x 00000007".formatted(type, seq, timestamp));
  }

  private static JsonNode statistics(Talk talk) {
    List<JsonNode> records = talk.records();
    return records.get(records.size() - 1);
  }

  @ParameterizedTest
  @CsvSource({
    "65534 65535 0 2, 1, 0, 0",
    "1 3 2 4, 0, 1, 0",
    "2 1 3, 0, 1, 0",
    "1 2 2 1, -2, 0, 2",
    "1 2 40000 40001 40003, 1, 0, 0",
    "1 40000 2, 0, 0, 0",
    "1 200 129, 197, 1, 0"
  })
  void lossAndReorderingAreCounted(String numbers, int lost, int reordered, int duplicates) {
    Talk talk = Talk.late("9000=rtp");
    Stream.of(numbers.split(" ", -1)).forEach(seq -> play(talk, rtp(0, Integer.parseInt(seq), 0)));
    JsonNode totals = statistics(talk);
    assertEquals(
        List.of(lost, reordered, duplicates),
        Stream.of("lost", "reordered", "duplicates").map(key -> totals.get(key).asInt()).toList());
  }

  @Test
  void sdpSaysWhereRtpIsAndHowFastItsClockRuns() {
    // Packets 20 ms apart by their clock come 36 ms, then 20 ms apart.
    Talk talk = play(on(5060, INVITE).port(9000), rtp(0, 1, 0), rtp(96, 1, -960));
    play(play(talk.pause(35), rtp(96, 2, 0)).pause(19), rtp(96, 3, 960))
        .shows(
            "codec jitter max_jitter",
            "request",
            "data",
            "packet|opus/48000",
            "packet|opus/48000|0.001",
            "packet|opus/48000|9.375E-4",
            "statistics|opus/48000|9.375E-4|0.001");
    on(9000, rtp(0, 1, 0), rtp(0, 2, 160)).shows("seq", "data", "data");
  }

  @Test
  void onePortCarriesStunDtlsAndSecureMedia() {
    String srtcp =
        Talk.hex("81c9 0007 00000009") + "\377".repeat(44) + Talk.hex("80000001") + "\1".repeat(10);
    on(9000, ICE_CHECK, DTLS, rtp(111, 5, 0), srtcp)
        .shows(
            "protocol encrypted",
            "request|stun",
            "data",
            "packet|rtp",
            "receiver_report|rtcp|true",
            "statistics|rtp");
    on(9000, BINDING, rtp(111, 5, 0)).shows("protocol", "request|stun", "data");
  }

  @Test
  void aCheckInsideATurnChannelFollowsIt() {
    on(3478, "@\0\0\24" + BINDING)
        .shows("channel_number method", "channel_data|16384", "request|Binding");
  }

  @Test
  void repeatsAndKeepAlivesMakeNoFalseCalls() {
    String ringing = OK.replace("200 OK", "180 Ringing");
    Talk talk =
        play(
            Talk.calls().port(5060),
            INVITE,
            INVITE,
            "\r\n\r\n",
            ringing,
            OK,
            INVITE,
            OK,
            INVITE.replace("INVITE", "ACK"));
    talk.shows("operation outcome status retries", "call|INVITE|ok|200|1");
    assertFalse(talk.summary().contains("not captured"), talk.summary());
  }

  @Test
  void aSipRequestThatIsAnsweredOnAnotherPortIsNoCall() {
    play(Talk.calls(), INVITE.replace(";rport", ":5062")).shows("outcome");
    play(Talk.calls(), INVITE).shows("outcome", "call|unanswered");
  }

  @Test
  void sipIsNotTakenForHttpAndSkipsKeepAlives() {
    Talk.tcp()
        .client(INVITE.replace("INVITE", "OPTIONS") + "\r\n\r\n")
        .server("\r\n" + OK.substring(2))
        .shows("protocol method headers.call-id", "request|sip|OPTIONS|7", "response|sip|INVITE|7");
  }

  @Test
  void credentialsAreMasked() {
    String sip =
"""
INVITE sip:a:s3cret@b SIP/2.0
t: <sip:a:s3cret@b>
Authorization: Digest response="s3cret"
c: application/sdp

a=crypto:1 AES inline:s3cret|2^20
a=ice-pwd:s3cret
""";
    String stun = "\0\3\0\14" + BINDING.substring(4) + "\0\10\0\6s3cret\0\0";
    String text = play(play(Talk.verbose(), sip).port(3478), stun).text();
    assertTrue(text.contains("inline:***|2^20") && text.contains("Allocate request"), text);
    assertFalse(text.contains("s3cret"), text);
  }

  @Test
  void sourcesAndExpectationsAreBounded() {
    Talk talk = Talk.late("9000=rtp");
    IntStream.range(0, 65).forEach(ssrc -> play(talk, rtp(0, 1, 0).substring(0, 11) + (char) ssrc));
    assertEquals(1, talk.records().stream().filter(record -> record.has("notes")).count());

    Talk calls = Talk.late().port(5060);
    IntStream.rangeClosed(0, Expectations.MAX / 2)
        .forEach(i -> play(calls, INVITE.replace("9000", "" + (1000 + 2 * i))));
    assertTrue(calls.summary().contains("2 old media ports"), calls.summary());
  }
}
