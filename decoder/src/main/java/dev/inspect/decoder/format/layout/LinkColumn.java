package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.packet.LinkHeaders;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.text.Addresses;

/** The link-level header on a packet's line: its direction, addresses, type, and frame's length. */
final class LinkColumn extends NoFields {
  private final TextWriter out;
  private final byte[] receiver = new byte[8];
  private int receiverLength;
  private int type;

  LinkColumn(TextWriter out) {
    this.out = out;
  }

  void print(Packet packet) {
    receiverLength = 0;
    type = -1;
    out.style(Style.DIM);
    LinkHeaders.describe(packet, this);
    if (receiverLength > 0) {
      Addresses.mac(out.ascii("> ").buffer(), receiver, 0, receiverLength);
      out.ascii(" ");
    }
    if (type >= 0) {
      out.ascii("type 0x").buffer().hex(type, 4).put(' ');
    }
    out.ascii("length ").number(packet.frame().length()).ascii("  ");
  }

  @Override
  public void word(Field field, String value) {
    if (field.name().equals("direction")) {
      out.ascii(value).ascii(" ");
    }
  }

  /** The receiver waits, as some headers name it first. */
  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    if (field.name().equals("dst") || field.name().equals("receiver")) {
      receiverLength = Math.min(length, receiver.length);
      System.arraycopy(data, at, receiver, 0, receiverLength);
    } else {
      Addresses.mac(out.buffer(), data, at, length);
      out.ascii(" ");
    }
  }

  @Override
  public void code(Field field, int value, int hexDigits) {
    if (field.name().equals("type") && type < 0) {
      type = value;
    }
  }
}
