package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.text.Addresses;

/** Writes a synopsis on the present line. */
record LineSynopsis(TextWriter out) implements Synopsis {
  @Override
  public Synopsis words(String words) {
    out.ascii(words);
    return this;
  }

  @Override
  public Synopsis text(byte[] data, int at, int length) {
    out.text(data, at, length);
    return this;
  }

  @Override
  public Synopsis number(long value) {
    out.number(value);
    return this;
  }

  @Override
  public Synopsis ip(byte[] data, int at, int length) {
    Addresses.ip(out.buffer(), data, at, length);
    return this;
  }

  @Override
  public Synopsis mac(byte[] data, int at, int length) {
    Addresses.mac(out.buffer(), data, at, length);
    return this;
  }

  @Override
  public Synopsis severity(Severity severity) {
    out.style(
        severity == Severity.ERROR
            ? Style.ERROR
            : severity == Severity.WARNING ? Style.WARNING : Style.PLAIN);
    return this;
  }
}
