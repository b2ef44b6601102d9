package dev.inspect.relay.tunnel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * Finds the blocks in a PEM file (RFC 7468). Keys travel through editors, clipboards and
 * configuration files, so any white space will do, in any Unicode encoding.
 */
final class Pem {
  private Pem() {}

  /** The content of each block with this label. Throws if one is not Base64. */
  static List<byte[]> blocks(byte[] file, String label) {
    // PEM is ASCII, so dropping all other bytes undoes UTF-16, byte-order marks and odd spaces.
    String text = new String(file, ISO_8859_1).replaceAll("[^!-~]", "").replaceAll("\\\\[rn]", "");
    String begin = "-----BEGIN" + label.replace(" ", "") + "-----";
    String end = begin.replace("BEGIN", "END");
    List<byte[]> blocks = new ArrayList<>();
    for (int at = text.indexOf(begin); at >= 0; at = text.indexOf(begin, at)) {
      int start = at + begin.length();
      at = text.indexOf(end, start);
      if (at < 0) {
        throw new IllegalArgumentException("a block has no END line");
      }
      blocks.add(Base64.getDecoder().decode(text.substring(start, at)));
    }
    return blocks;
  }
}
