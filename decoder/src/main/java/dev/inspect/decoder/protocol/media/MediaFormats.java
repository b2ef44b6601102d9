package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.Expectation;
import org.jspecify.annotations.Nullable;

/**
 * The payload types of a medium, as SDP has announced them.
 *
 * @param list such as {@code " 0= 96=opus/48000 "}, or empty if they are not known
 */
record MediaFormats(String list) implements Expectation {
  static final MediaFormats ANY = new MediaFormats("");

  /** The most characters of a list that keeps its names. */
  static final int MAX_LENGTH = 512;

  private static final Rtp RTP = new Rtp();
  private static final Rtcp RTCP = new Rtcp();

  @Override
  public @Nullable DatagramProtocol match(byte[] data, int at, int end) {
    if (Rtcp.starts(data, at, end)) {
      return RTCP;
    }
    return RTP.plausible(data, at, end)
            && (list.isEmpty() || list.contains(" " + (data[at + 1] & 0x7f) + "="))
        ? RTP
        : null;
  }

  /** A type's encoding and clock rate, such as {@code PCMU/8000}, or "". */
  String encoding(int type) {
    String key = " " + type + "=";
    int at = list.indexOf(key) + key.length();
    String named = at < key.length() ? "" : list.substring(at, list.indexOf(' ', at));
    return named.isEmpty() ? assigned(type) : named;
  }

  /** RFC 3551, section 6. */
  private static String assigned(int type) {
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
