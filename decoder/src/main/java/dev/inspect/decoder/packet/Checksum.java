package dev.inspect.decoder.packet;

import static dev.inspect.capture.InternetChecksum.fold;
import static dev.inspect.capture.InternetChecksum.sum;

import java.util.Locale;

/** What a UDP or TCP checksum says. */
public enum Checksum {
  GOOD,
  BAD,
  /** Left for the network card to finish, as on loopback and for packets sent from this host. */
  OFFLOADED,
  /** The sender of a UDP datagram computed none. */
  ABSENT,
  /** Not all of the bytes were captured. */
  UNVERIFIED;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }

  /**
   * Judges a segment.
   *
   * @param field the checksum that it carries
   * @param pseudo the sum of its pseudo-header, without the length
   * @param exact whether one that looks offloaded is summed too, as it may happen to be good
   */
  static Checksum of(
      int field, long pseudo, byte[] data, int at, int captured, int missing, boolean exact) {
    long withLength = pseudo + captured + missing;
    // A stack that offloads leaves the pseudo-header's sum in the field: for segmentation, without
    // the length. Some leave zero.
    boolean offloaded = field == fold(withLength) || field == fold(pseudo) || field == 0;
    if ((exact || !offloaded)
        && missing == 0
        && fold(withLength + sum(data, at, captured)) == 0xffff) {
      return GOOD;
    }
    return offloaded ? OFFLOADED : missing == 0 ? BAD : UNVERIFIED;
  }
}
