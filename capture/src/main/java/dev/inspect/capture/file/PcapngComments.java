package dev.inspect.capture.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Summary;
import java.util.ArrayList;
import java.util.List;

/** Finds the comments among a block's options, each {@code | code 2 | size 2 | value |}. */
final class PcapngComments {
  /** What a comment is charged beyond its text, so that tiny ones are bounded too. */
  private static final int OVERHEAD = 64;

  private static final int MAX_OF_PACKET = 1 << 20;

  private final Input in;
  private int headerRoom = Pcapng.MAX_HEADER_COMMENTS;
  private int room;
  private long discarded;

  PcapngComments(Input in) {
    this.in = in;
  }

  /** Reads the options that start at {@code from} in the window's block of {@code length} bytes. */
  List<String> ofPacket(int from, int length) {
    room = MAX_OF_PACKET;
    return read(from, length);
  }

  /** Likewise for a section or an interface, whose comments stay in memory. */
  List<String> ofHeader(int from, int length) {
    room = headerRoom;
    List<String> comments = read(from, length);
    headerRoom = room;
    return comments;
  }

  /** A damaged option ends the options. */
  private List<String> read(int from, int length) {
    List<String> comments = null;
    for (int at = from; at + 8 <= length; at += 4 + Pcapng.padded(in.u16(at + 2))) {
      int size = in.u16(at + 2);
      if (in.u16(at) == Pcapng.END_OF_OPTIONS || at + 8 + size > length) {
        break;
      }
      if (in.u16(at) != Pcapng.COMMENT) {
        continue;
      }
      if (size + OVERHEAD > room) {
        discarded++;
        continue;
      }
      room -= size + OVERHEAD;
      if (comments == null) {
        comments = new ArrayList<>();
      }
      comments.add(new String(in.data, in.at + at + 4, size, UTF_8));
    }
    return comments == null ? List.of() : List.copyOf(comments);
  }

  void summarize(Summary summary) {
    summary.count(discarded, "comment(s) left out, past the bound of 1 MiB");
  }
}
