package dev.inspect.capture.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * pcapng with nanoseconds, interface names and comments. See {@link PcapngReader} for the layout.
 */
final class PcapngEncoder extends Encoder {
  /** Times are unsigned, so those before 1970 are counted from this many seconds earlier. */
  private static final long EARLY_OFFSET = Long.MIN_VALUE / 1_000_000_000 - 1;

  private static final int MAX_OPTION = 0xffff;

  private record Interface(
      int type,
      @Nullable String name,
      @Nullable String description,
      List<String> comments,
      boolean early) {}

  private final Map<Interface, Integer> interfaces = new HashMap<>();

  /** Comments that wait for a section's header. Those that come late start another section. */
  private final List<String> sectionComments = new ArrayList<>();

  private @Nullable Link lastLink;
  private int lastIndex;

  @Override
  void begin(Link expected) {
    section();
    index(expected, false);
  }

  @Override
  void comment(String comment) {
    sectionComments.add(comment);
  }

  @Override
  void keyLog(byte[] lines) {
    if (!sectionComments.isEmpty()) {
      section();
    }
    reserve(lines.length);
    int start = open(Pcapng.DECRYPTION_SECRETS);
    out.putInt(PcapngListener.TLS_KEY_LOG).putInt(lines.length).put(lines);
    pad(lines.length);
    close(start);
  }

  @Override
  void end() {
    if (!sectionComments.isEmpty()) {
      section();
    }
  }

  private void section() {
    interfaces.clear();
    lastLink = null;
    reserve(0);
    int start = open(Pcapng.SECTION);
    out.putInt(Pcapng.BYTE_ORDER).putShort((short) 1).putShort((short) 0).putLong(-1);
    option(Pcapng.APPLICATION, "inspect");
    comments(sectionComments);
    sectionComments.clear();
    out.putInt(Pcapng.END_OF_OPTIONS);
    close(start);
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A source makes one link per interface.
  void encode(Frame frame) {
    if (!sectionComments.isEmpty()) {
      section();
    }
    boolean commented = !frame.comments().isEmpty();
    boolean timeless = frame.time() == Frame.NO_TIME;
    boolean early = frame.time() < 0 && !timeless;
    if (frame.link() != lastLink || early) {
      lastIndex = index(frame.link(), early);
      lastLink = early ? null : frame.link();
    }
    reserve(frame.captured());
    int start;
    if (timeless
        && !commented
        && lastIndex == 0
        && frame.captured() == frame.length()
        && frame.captured() <= Link.DEFAULT_SNAPLEN) {
      start = open(Pcapng.SIMPLE_PACKET);
    } else {
      start = open(Pcapng.ENHANCED_PACKET);
      long time = timeless ? 0 : frame.time() - (early ? EARLY_OFFSET : 0) * 1_000_000_000;
      out.putInt(lastIndex).putInt((int) (time >>> 32)).putInt((int) time).putInt(frame.captured());
    }
    out.putInt((int) frame.length()).put(frame.data(), frame.offset(), frame.captured());
    pad(frame.captured());
    if (commented) {
      comments(frame.comments());
      out.putInt(Pcapng.END_OF_OPTIONS);
    }
    close(start);
  }

  private int index(Link link, boolean early) {
    Interface key =
        new Interface(link.type(), link.name(), link.description(), link.comments(), early);
    Integer known = interfaces.get(key);
    if (known != null) {
      return known;
    }
    if (interfaces.size() == Pcapng.MAX_INTERFACES) {
      section();
    }
    reserve(0);
    int start = open(Pcapng.INTERFACE);
    // libpcap refuses a file whose interfaces differ in snapshot length.
    out.putShort((short) link.type()).putShort((short) 0).putInt(Link.DEFAULT_SNAPLEN);
    option(Pcapng.NAME, link.name());
    option(Pcapng.DESCRIPTION, link.description());
    comments(link.comments());
    out.putShort((short) Pcapng.RESOLUTION).putShort((short) 1).putInt(9);
    if (early) {
      out.putShort((short) Pcapng.OFFSET).putShort((short) 8).putLong(EARLY_OFFSET);
    }
    out.putInt(Pcapng.END_OF_OPTIONS);
    close(start);
    interfaces.put(key, interfaces.size());
    return interfaces.size() - 1;
  }

  private void option(int code, @Nullable String text) {
    if (text != null) {
      byte[] bytes = text.getBytes(UTF_8);
      int length = Math.min(bytes.length, 1024);
      out.putShort((short) code).putShort((short) length).put(bytes, 0, length);
      pad(length);
    }
  }

  /** Writes an option for each comment, or several, parted between characters, for a long one. */
  private void comments(List<String> comments) {
    for (String comment : comments) {
      byte[] bytes = comment.getBytes(UTF_8);
      int at = 0;
      do {
        int length = Math.min(bytes.length - at, MAX_OPTION);
        while (at + length < bytes.length && (bytes[at + length] & 0xc0) == 0x80) {
          length--;
        }
        reserve(length);
        out.putShort((short) Pcapng.COMMENT).putShort((short) length).put(bytes, at, length);
        pad(length);
        at += length;
      } while (at < bytes.length);
    }
  }

  private void pad(int length) {
    for (int i = length; i < Pcapng.padded(length); i++) {
      out.put((byte) 0);
    }
  }

  private int open(int type) {
    int start = out.position();
    out.putInt(type).putInt(0);
    return start;
  }

  private void close(int start) {
    int length = out.position() + 4 - start;
    out.putInt(length).putInt(start + 4, length);
  }
}
