package dev.inspect.decoder.fuzz;

import static dev.inspect.decoder.message.Talk.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.protocol.QuicPeer;
import dev.inspect.decoder.protocol.TlsPeer;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Encrypts its input, so that the parsers behind the ciphers are reached. An input is a byte of
 * options, and then turns, each ended by 0xfe 0xed and a byte that says how to send it.
 */
public final class DecryptionFuzzer {
  private static final String END = "\u00fe\u00ed";
  private static final int QUIC = 1;
  private static final int CALLS = 2;
  private static final int TIGHT = 4;
  private static final int GREETED = 8;
  private static final int LATE_KEYS = 16;
  private static final int EARLY = 32;

  private final Talk talk;
  private final Keyring keys = new Keyring(false);
  private final Budget budget;
  private final TlsPeer[] tls = {new TlsPeer(true), new TlsPeer(false)};
  private final QuicPeer[] quic = {new QuicPeer(true, false), new QuicPeer(false, false)};

  private DecryptionFuzzer(int options) {
    budget =
        (options & TIGHT) == 0 ? new Budget(1 << 16) : new Budget(Budget.SMALLEST_BODY, 16 << 10);
    keys.add((options & LATE_KEYS) == 0 ? TlsPeer.keyLog() : new byte[0]);
    View view = (options & CALLS) == 0 ? View.MESSAGES : View.CALLS;
    talk =
        new Talk(view, Format.json(List.of()), budget, Protocols.map(List.of()), Talk::rethrow)
            .keys(keys);
    String extensions = QuicPeer.H3 + ((options & EARLY) == 0 ? "" : "\0\52\0\0");
    if ((options & QUIC) == 0) {
      talk.connect();
    }
    if ((options & (QUIC | GREETED)) == GREETED) {
      talk.client(tls[0].hello(extensions)).server(tls[1].hello(""));
    } else if ((options & GREETED) != 0) {
      quic[0].send(talk, quic[0].hello(extensions));
      quic[1].send(talk, quic[1].hello(""));
    }
  }

  /** Writes inputs to start from, into the named folder. */
  public static void main(String[] arguments) throws IOException {
    List<byte[]> seeds = examples();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[0], "example-" + i), seeds.get(i));
    }
  }

  static List<byte[]> examples() {
    String handshake =
        hex("08000009 0007 0010 0003 0001 00  0b000011 00 00000d 000008 3082000430020500 0000");
    String overTls =
        turn(handshake, 1, 1)
            + turn("", 1, 4)
            + turn("", 0, 4)
            + turn("GET / HTTP/1.1\r\n\r\n", 0, 0)
            + turn("", 1, 5)
            + turn("HTTP/1.1 200 OK\r\n\r\nhi", 1, 0)
            + turn("\1\0", 1, 2);
    String overQuic =
        turn(QuicPeer.crypto(0, handshake), 1, 2)
            + turn(hex("00 0403 0140dc 070104"), 1, 4 + 8 * 3)
            + turn(hex("0107 0381 d1 10 11 00 00 0002 6869"), 0, 5)
            + turn(hex("02 3fbd01 c003 612e62 c182 607f 416b 0176 00"), 0, 4 + 8 * 2)
            + turn(hex("0108 0000 d9 216b 0176 f5 0001 78 0103 0000 c2"), 1, 5)
            + turn(
                hex("02 00000000 18 0100 04 61626364")
                    + "t".repeat(16)
                    + hex("05 00 410c 04 00 410c 00 31 0178"),
                1,
                0)
            + turn(hex("1c 4128 00 026e6f"), 0, 0);
    List<String> scripts = new ArrayList<>();
    for (int more : new int[] {0, CALLS, TIGHT, LATE_KEYS, EARLY | CALLS}) {
      String late = turn(Talk.string(TlsPeer.keyLog()), 0, 7);
      scripts.add((char) (GREETED | more) + overTls + (more == LATE_KEYS ? late : ""));
      scripts.add((char) (QUIC | GREETED | more) + overQuic + (more == LATE_KEYS ? late : ""));
    }
    scripts.add(
        "\0"
            + turn(new TlsPeer(true).hello(""), 0, 3)
            + turn(new TlsPeer(false).hello(""), 1, 3)
            + overTls);
    scripts.add(
        (char) QUIC
            + turn(QuicPeer.crypto(0, new TlsPeer(true).helloMessage(QuicPeer.H3)), 0, 1)
            + turn(QuicPeer.crypto(0, new TlsPeer(false).helloMessage("")), 1, 1)
            + overQuic);
    return scripts.stream().map(script -> script.getBytes(ISO_8859_1)).toList();
  }

  private static String turn(String bytes, int side, int action) {
    return bytes + END + (char) (action << 1 | side);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length == 0) {
      return;
    }
    DecryptionFuzzer run = new DecryptionFuzzer(input[0]);
    String script = Talk.string(input);
    for (int at = 1, end;
        (end = script.indexOf(END, at)) >= 0 && end + 2 < input.length;
        at = end + 3) {
      int action = script.charAt(end + 2);
      String bytes = script.substring(at, end);
      if ((action >> 1 & 7) == 7) {
        run.keys.add(bytes.getBytes(ISO_8859_1));
        run.talk.pause((action >> 4) * 1000L);
      } else if ((input[0] & QUIC) == 0) {
        run.overTls(action & 1, action >> 1 & 7, action >> 4, bytes);
      } else {
        run.overQuic(run.quic[action & 1], action >> 1 & 7, action >> 4, bytes);
      }
      if (run.budget.used() < 0
          || run.budget.state() < 0
          || run.budget.used() > 2 * run.budget.total()) {
        throw new AssertionError("the budget is at " + run.budget.used());
      }
    }
    run.talk.records();
    if (run.budget.used() != 0 || run.budget.state() != 0) {
      throw new AssertionError("the budget ends at " + run.budget.used());
    }
  }

  private void overTls(int side, int action, int detail, String bytes) {
    TlsPeer peer = tls[side];
    String record =
        switch (action) {
          case 0, 1, 2 -> peer.seal(23 - action, bytes);
          case 3 -> bytes;
          case 4 ->
              detail == 1 && side == 0
                  ? peer.use("EARLY_TRAFFIC_SECRET").data(bytes)
                  : peer.finished();
          case 5 -> peer.keyUpdate();
          default -> peer.data(bytes);
        };
    int cut = action == 6 ? Math.min(detail, record.length() - 1) : record.length();
    talk.send(side == 0, record.substring(0, cut).getBytes(ISO_8859_1));
    if (action == 6) {
      talk.lose(side == 0, record.length() - cut);
    }
  }

  private void overQuic(QuicPeer peer, int action, int detail, String bytes) {
    String datagram =
        switch (action) {
          case 0 -> peer.packet(bytes);
          case 1 -> peer.longPacket(QuicPeer.INITIAL, bytes);
          case 2 -> peer.longPacket(detail == 1 ? QuicPeer.EARLY : QuicPeer.HANDSHAKE, bytes);
          case 3 -> bytes;
          case 4, 5 -> peer.packet(peer.stream(detail, bytes, action == 5));
          default -> peer.stream(detail, bytes, false);
        };
    if (action != 6) {
      peer.send(talk, datagram);
    } else if (bytes.isEmpty()) {
      peer.updateKey();
      talk.nextPort();
    }
  }
}
