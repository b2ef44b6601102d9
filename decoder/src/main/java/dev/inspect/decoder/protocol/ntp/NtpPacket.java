package dev.inspect.decoder.protocol.ntp;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Addresses;
import java.util.List;

/**
 * A view of a packet that is long enough for its mode.
 *
 * <pre>
 * | leap, version, mode 1 | stratum 1 | poll 1 | precision 1 | root delay 4 | root dispersion 4 |
 * | reference id 4 | reference time 8 | origin 8 | received 8 | transmitted 8 |
 * </pre>
 */
final class NtpPacket {
  static final Schema FIELDS = new Schema();
  private static final Field VERSION = FIELDS.add(Field.text("version", "Such as `4`."));
  private static final Field STRATUM =
      FIELDS.add(
          Field.number(
              "stratum", "How far the sender is from a reference clock; 0 if it does not say."));
  private static final Field LEAP =
      FIELDS.add(
          Field.number("leap", "1 or 2 before a leap second, and 3 if the clock is not set."));
  private static final Field POLL =
      FIELDS.add(Field.number("poll", "The seconds between polls, as a power of two."));
  private static final Field REFERENCE =
      FIELDS.add(
          Field.text(
              "reference", "The sender's source: a clock's name, or an address or its hash."));
  private static final Field ROOT_DELAY =
      FIELDS.add(Field.duration("root_delay", "The round trip to the reference clock."));
  private static final Field ROOT_DISPERSION =
      FIELDS.add(Field.duration("root_dispersion", "The error that the sender allows for."));
  static final Field OFFSET =
      FIELDS.add(
          Field.duration(
              "clock_offset", "On a reply: how far the server's clock is ahead of the capture's."));
  static final Field DELAY =
      FIELDS.add(
          Field.duration(
              "delay",
              "On a reply: the round trip from where it was captured, without the server's own time."));

  static final int LENGTH = 48;
  static final int ACTIVE = 1;
  static final int CLIENT = 3;
  static final int SERVER = 4;
  static final int BROADCAST = 5;
  static final int CONTROL = 6;

  private static final int UNSET_CLOCK = 3;
  private static final List<String> KINDS =
      List.of(
          "",
          "symmetric_active",
          "symmetric_passive",
          "client",
          "server",
          "broadcast",
          "control",
          "private");

  private final byte[] data;
  private final int at;

  NtpPacket(byte[] data, int at) {
    this.data = data;
    this.at = at;
  }

  static int version(int first) {
    return first >> 3 & 7;
  }

  int mode() {
    return data[at] & 7;
  }

  int stratum() {
    return Wire.u8(data, at + 1);
  }

  private int leap() {
    return data[at] >> 6 & 3;
  }

  long origin() {
    return Wire.i64(data, at + 24);
  }

  long received() {
    return Wire.i64(data, at + 32);
  }

  long transmitted() {
    return Wire.i64(data, at + 40);
  }

  /** Whether this is a kiss-o'-death, whose times mean nothing. */
  boolean isKiss() {
    return mode() == SERVER && stratum() == 0 && data[at + 12] >= 'A' && data[at + 12] <= 'Z';
  }

  private String reference() {
    return stratum() > 1 && stratum() < 16
        ? Addresses.ip(data, at + 12, 4)
        : new ByteReader(Ntp.NAME, data, at + 12, at + 16).terminated();
  }

  boolean failed() {
    return isKiss() || (mode() == SERVER && leap() == UNSET_CLOCK);
  }

  private String error() {
    return isKiss() ? "kiss-o'-death " + reference() : "not synchronised";
  }

  Phrase summary() {
    Phrase out =
        new Phrase()
            .words("v")
            .number(version(data[at]))
            .words(" ")
            .words(KINDS.get(mode()).replace('_', ' '));
    if (mode() >= CONTROL) {
      boolean control = mode() == CONTROL;
      return out.words(data[control ? at + 1 : at] < 0 ? " response" : " request")
          .words(", code ")
          .number(control ? data[at + 1] & 0x1f : Wire.u8(data, at + 3));
    } else if (failed()) {
      return out.words(": ").text(error());
    } else if (mode() == CLIENT) {
      return out;
    }
    String reference = reference();
    out.words(", stratum ").number(stratum());
    return reference.isEmpty() ? out : out.words(" (").text(reference).words(")");
  }

  /** {@code more} is added to its words. */
  Message message(String more) {
    String kind = KINDS.get(mode());
    String version = Integer.toString(version(data[at]));
    if (mode() >= CONTROL) {
      return new Message(Ntp.NAME, kind, summary().toString()).with(VERSION, version);
    }
    return new Message(Ntp.NAME, kind, summary().words(more).toString())
        .failed(failed())
        .with(VERSION, version)
        .with(STRATUM, stratum())
        .with(LEAP, leap())
        .with(POLL, data[at + 2])
        .with(REFERENCE, reference())
        .with(MessageFields.ERROR, failed() ? error() : "")
        .with(
            out -> {
              out.duration(ROOT_DELAY, nanos((long) Wire.i32(data, at + 4) << 16));
              out.duration(ROOT_DISPERSION, nanos(Wire.u32(data, at + 8) << 16));
            });
  }

  /** Converts seconds with 32 bits after the point. */
  static long nanos(long fixed) {
    return (fixed >> 32) * 1_000_000_000
        + (((fixed & 0xffff_ffffL) * 1_000_000_000 + (1L << 31)) >> 32);
  }
}
