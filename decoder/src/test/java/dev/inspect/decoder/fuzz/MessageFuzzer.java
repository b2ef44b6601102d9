package dev.inspect.decoder.fuzz;

import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.output.Format;
import dev.inspect.decoder.output.TextOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Feeds every message parser. An input is a pcap file, or a script: a byte that picks the protocol,
 * a byte of options, and then turns, each ended by 0xfe 0xed and a byte that says what to do with
 * it.
 */
public final class MessageFuzzer {
  private static final List<String> PROTOCOLS =
      List.of(
          "",
          "http",
          "http2",
          "websocket",
          "tls",
          "dns",
          "jsonrpc",
          "nats",
          "redis",
          "lines",
          "delimiter:aab",
          "netstring",
          "length:offset=2,width=2,adjust=-4");
  private static final TextOptions EVERYTHING =
      new TextOptions(false, true, true, true, TextOptions.Time.NONE, null);

  private MessageFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length < 2) {
      return;
    }
    for (var record : play(input, Format.json(List.of())).records()) {
      if (record.has("payload_text") && record.has("payload_hex")) {
        throw new AssertionError("two payloads: " + record);
      }
    }
    String text =
        play(input, Format.text((input[1] & 1) == 0 ? EVERYTHING : TextOptions.PLAIN)).text();
    if (text.chars().anyMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\t')) {
      throw new AssertionError("a control character reached the terminal");
    }
  }

  private static Talk play(byte[] input, Format.Factory format) {
    Budget budget =
        (input[1] & 4) == 0 ? new Budget(1 << 16) : new Budget(Budget.SMALLEST_BODY, 64 << 10);
    if (input[0] == (byte) 0xd4) {
      return capture(
          input,
          new Talk(
              format, budget, "9001=lines", "9003=netstring", "9004=length:offset=4,order=little"));
    }
    String protocol = PROTOCOLS.get((input[0] & 0xff) % PROTOCOLS.size());
    Talk talk =
        protocol.isEmpty()
            ? new Talk(format, budget)
            : new Talk(format, budget, "9000=" + protocol);
    if ((input[1] & 2) == 0) {
      talk.connect();
    }
    int start = 2;
    for (int i = start; i + 2 < input.length; i++) {
      if (i >= start && input[i] == (byte) 0xfe && input[i + 1] == (byte) 0xed) {
        turn(talk, input[i + 2] & 0xff, Arrays.copyOfRange(input, start, i));
        start = i + 3;
      }
      if (budget.used() < 0 || budget.used() > 2 * budget.total()) {
        throw new AssertionError("the budget is at " + budget.used());
      }
    }
    return talk.send(true, Arrays.copyOfRange(input, start, input.length));
  }

  private static void turn(Talk talk, int action, byte[] bytes) {
    boolean fromClient = (action & 1) == 0;
    switch (action >> 1 & 7) {
      case 3 -> talk.send(fromClient, bytes).lose(fromClient, 1 + (action >> 4));
      case 4 -> talk.send(fromClient, bytes).pause(1500);
      case 5 -> talk.send(fromClient, bytes).fin(fromClient);
      case 6 -> talk.datagram(fromClient, bytes);
      case 7 -> talk.connect().send(fromClient, bytes);
      default -> talk.send(fromClient, bytes);
    }
  }

  private static Talk capture(byte[] input, Talk talk) {
    Frame frame = new Frame();
    try (CaptureFile file = CaptureFile.of("input", new ByteArrayInputStream(input))) {
      while (file.next(frame)) {
        talk.play(frame);
      }
    } catch (IOException e) {
      // A damaged file ends where the damage is.
      return talk;
    }
    return talk;
  }
}
