package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.Expectation;
import dev.inspect.decoder.message.parse.Scan;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The payload types of a medium, as SDP has announced them. */
final class MediaFormats implements Expectation {
  /** Stands for types that are not known. */
  static final MediaFormats ANY = new MediaFormats();

  /** The most characters of names that are kept. */
  private static final int MAX_NAMES = 256;

  private static final int TYPES = 128;
  private static final Rtp RTP = new Rtp();
  private static final Rtcp RTCP = new Rtcp();

  private final BitSet types = new BitSet(TYPES);

  /** Such as {@code " 96=opus/48000 "}. */
  private final String names;

  private MediaFormats() {
    types.set(0, TYPES);
    names = "";
  }

  /** Takes each type's encoding, which may be empty, by its number as SDP wrote it. */
  MediaFormats(Map<String, String> formats) {
    StringBuilder list = new StringBuilder(" ");
    for (Map.Entry<String, String> format : formats.entrySet()) {
      long type = Scan.number(format.getKey(), 10);
      if (type >= 0 && type < TYPES) {
        types.set((int) type);
        if (!format.getValue().isEmpty() && list.length() < MAX_NAMES) {
          list.append(type).append('=').append(format.getValue()).append(' ');
        }
      }
    }
    names = list.toString();
  }

  @Override
  public @Nullable DatagramProtocol match(byte[] data, int at, int end) {
    if (Rtcp.starts(data, at, end)) {
      return RTCP;
    }
    return RTP.plausible(data, at, end) && types.get(data[at + 1] & 0x7f) ? RTP : null;
  }

  /** A type's encoding and clock rate, such as {@code PCMU/8000}, or "". */
  String encoding(int type) {
    String key = " " + type + "=";
    int at = names.indexOf(key) + key.length();
    return at < key.length() ? assigned(type) : names.substring(at, names.indexOf(' ', at));
  }

  /** The encoding that RFC 3551, section 6, gives a type, or "". */
  static String assigned(int type) {
    return switch (type) {
      case 0 -> "PCMU/8000";
      case 3 -> "GSM/8000";
      case 4 -> "G723/8000";
      case 5 -> "DVI4/8000";
      case 6 -> "DVI4/16000";
      case 7 -> "LPC/8000";
      case 8 -> "PCMA/8000";
      case 9 -> "G722/8000";
      case 10, 11 -> "L16/44100";
      case 12 -> "QCELP/8000";
      case 13 -> "CN/8000";
      case 14 -> "MPA/90000";
      case 15 -> "G728/8000";
      case 16 -> "DVI4/11025";
      case 17 -> "DVI4/22050";
      case 18 -> "G729/8000";
      case 25 -> "CelB/90000";
      case 26 -> "JPEG/90000";
      case 28 -> "nv/90000";
      case 31 -> "H261/90000";
      case 32 -> "MPV/90000";
      case 33 -> "MP2T/90000";
      case 34 -> "H263/90000";
      default -> "";
    };
  }
}
