package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Utf8;

/**
 * A datagram's summary, as it is put together. Captured bytes go in as they are, and are escaped
 * where it is printed. It serves a {@link Message} and the packet view alike, and spares the packet
 * view the making of strings.
 */
public final class Phrase {
  private final Buffer bytes = new Buffer(128);

  /** Adds our own ASCII. */
  public Phrase words(String ascii) {
    bytes.ascii(ascii);
    return this;
  }

  /** Adds captured bytes, from {@code at} up to {@code end}. */
  public Phrase text(byte[] data, int at, int end) {
    bytes.put(data, at, end - at);
    return this;
  }

  /** Adds captured text, as {@link Scan#string} gives it. */
  public Phrase text(String text) {
    bytes.put(Utf8.encode(text));
    return this;
  }

  public Phrase number(long value) {
    bytes.number(value);
    return this;
  }

  /** Adds {@code 0x} and so many hex digits. */
  public Phrase hex(int value, int digits) {
    bytes.ascii("0x").hex(value, digits);
    return this;
  }

  /** Adds an address, and its port unless that is negative. */
  public Phrase endpoint(byte[] data, int at, int length, int port) {
    Addresses.endpoint(bytes, data, at, length, port);
    return this;
  }

  public Phrase mac(byte[] address) {
    Addresses.mac(bytes, address, 0, address.length);
    return this;
  }

  /** In bytes. */
  public int length() {
    return bytes.size();
  }

  /** Gives the packet view a title of our own and then this, cut as a summary is. Returns true. */
  public boolean show(String title, boolean failed, Synopsis out) {
    byte[] text = bytes.array();
    int length = bytes.size();
    if (length > Message.MAX_SUMMARY) {
      text = Utf8.encode(Scan.shorten(toString(), Message.MAX_SUMMARY));
      length = text.length;
    }
    out.words(title)
        .words(" ")
        .severity(failed ? Synopsis.Severity.ERROR : Synopsis.Severity.NONE)
        .text(text, 0, length)
        .severity(Synopsis.Severity.NONE);
    return true;
  }

  @Override
  public String toString() {
    return Scan.string(bytes.array(), 0, bytes.size());
  }
}
