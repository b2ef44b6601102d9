package dev.inspect.decoder.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.view.View;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Feeds every message parser. An input is a pcap file, or a script: a line that is a value of --as,
 * or else asks for recognition, a byte of options, and then turns, each ended by 0xfe 0xed and a
 * byte that says what to do with it.
 */
public final class MessageFuzzer {

  private static final int DATAGRAM = 6;
  private static final TextOptions EVERYTHING =
      new TextOptions(false, true, true, true, TextOptions.Time.NONE, null);

  private MessageFuzzer() {}

  /** Writes each protocol's example as a script, into the named folder. */
  public static void main(String[] arguments) throws IOException {
    List<byte[]> seeds = examples();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[0], "example-" + i), seeds.get(i));
    }
  }

  static List<byte[]> examples() {
    List<byte[]> scripts = new ArrayList<>();
    for (Protocol protocol : Protocols.ALL) {
      for (String form : protocol.forms()) {
        if (protocol instanceof StreamProtocol stream) {
          scripts.add(script(form, stream.exampleStream(), 0));
        }
        if (protocol instanceof DatagramProtocol datagram) {
          scripts.add(script(form, datagram.exampleDatagrams(), DATAGRAM));
          scripts.add(script("", datagram.exampleDatagrams(), DATAGRAM));
        }
      }
    }
    return scripts;
  }

  private static byte[] script(String form, List<String> turns, int action) {
    StringBuilder script = new StringBuilder(form).append("\n\0");
    for (int i = 0; i < turns.size(); i++) {
      script.append(turns.get(i)).append("\u00fe\u00ed").append((char) (action << 1 | i % 2));
    }
    return script.toString().getBytes(ISO_8859_1);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    int feed =
        input.length > 0 && input[0] == (byte) 0xd4
            ? 0
            : Scan.indexOf(input, 0, input.length, '\n');
    if (feed < 0 || feed + 1 >= input.length) {
      return;
    }
    for (View view : List.of(View.MESSAGES, View.CALLS)) {
      for (var record : play(input, feed, view, Format.json(List.of())).records()) {
        if (record.has("payload_text") && record.has("payload_hex")) {
          throw new AssertionError("two payloads: " + record);
        }
      }
      String text =
          play(
                  input,
                  feed,
                  view,
                  TextFormat.of((input[feed + 1] & 1) == 0 ? EVERYTHING : TextOptions.PLAIN))
              .text();
      if (text.chars().anyMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\t')) {
        throw new AssertionError("a control character reached the terminal");
      }
    }
  }

  private static ProtocolMap protocols(String form) {
    try {
      return Protocols.map(List.of("9000=" + form));
    } catch (IllegalArgumentException e) {
      return Protocols.map(
          List.of("9001=lines", "9003=netstring", "9004=length:offset=4,order=little"));
    }
  }

  private static Talk play(byte[] input, int feed, View view, Format.Factory format) {
    int options = input[feed + 1];
    Budget budget =
        (options & 4) == 0 ? new Budget(1 << 16) : new Budget(Budget.SMALLEST_BODY, 64 << 10);
    Talk talk =
        new Talk(
            view, format, budget, protocols(new String(input, 0, feed, ISO_8859_1)), Talk::rethrow);
    if (input[0] == (byte) 0xd4) {
      return capture(input, talk);
    }
    if ((options & 2) == 0) {
      talk.connect();
    }
    int start = feed + 2;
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
      case DATAGRAM -> talk.datagram(fromClient, bytes);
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
