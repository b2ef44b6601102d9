package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** A packet's fields. */
final class PacketFields {
  /** What is said of the frame. */
  private static final Schema FRAME = new Schema();

  private static final Field TYPE = FRAME.require(Field.recordType("packet"));
  private static final Field N =
      FRAME.require(
          Field.number(
              "n",
              "The frame's place in the source, from 1. Live, frames that the kernel filtered out are not counted."));
  private static final Field TIME = FRAME.add(CommonFields.TIME);
  static final Field LEN = FRAME.require(Field.number("len", "The frame's length on the wire."));
  static final Field CAPLEN =
      FRAME.require(Field.number("caplen", "How much of the frame was captured."));
  static final Field IFACE = FRAME.add(Field.text("iface", "The interface, where it is known."));
  private static final Field DUPLICATE =
      FRAME.add(
          Field.flag(
              "duplicate", "True if the same packet was shown before, on another interface."));
  private static final Field PROCESS = FRAME.add(CommonFields.PROCESS);
  private static final Field PID = FRAME.add(CommonFields.PID);

  private static final Schema TUNNEL = new Schema();
  private static final Field TUNNEL_TYPE =
      TUNNEL.require(Field.text("type", "Such as `vxlan`, `geneve`, `gre`, `gtp` or `ipip`."));
  private static final Field VNI =
      TUNNEL.add(Field.number("vni", "The virtual network of VXLAN or Geneve."));
  private static final Field GRE_KEY = TUNNEL.add(Field.number("key", "A GRE tunnel's key."));
  private static final Field TEID =
      TUNNEL.add(Field.number("teid", "A GTP-U tunnel's endpoint id."));

  /** What is said of a frame's contents, and of the packet that an ICMP error quotes. */
  private static final Schema CONTENTS = new Schema();

  private static final Field PROTO =
      CONTENTS.require(
          Field.text(
              "proto",
              "The innermost protocol: `udp`, `tcp`, `icmp`, `icmp6`, `arp`, `fragment`, or the last one reached."));

  static {
    for (Field end :
        List.of(CommonFields.SRC, CommonFields.SPORT, CommonFields.DST, CommonFields.DPORT)) {
      CONTENTS.add(TUNNEL.add(end));
    }
  }

  static final Field CHECKSUM =
      CONTENTS.add(
          Field.choice(
              "checksum",
              "Of UDP and TCP. `offloaded` is left to the network card, and is no error; `unverified` was cut short.",
              Checksum.values()));
  private static final Field VLANS =
      CONTENTS.add(Field.number("vlans", "VLAN ids, outermost first.").repeated());
  private static final Field MPLS =
      CONTENTS.add(Field.number("mpls", "MPLS labels, outermost first.").repeated());
  private static final Field TUNNELS =
      CONTENTS.add(
          Field.object("tunnels", "The tunnels around the packet, outermost first.", TUNNEL)
              .repeated());
  static final Field FRAGMENTS =
      CONTENTS.add(
          Field.number(
              "fragments",
              "On the frame that completes a datagram: how many fragments it had. That frame has the ports and the whole payload."));
  private static final Field NOTES = CONTENTS.add(CommonFields.NOTES);
  private static final Field PAYLOAD_MISSING =
      CONTENTS.add(
          Field.number("payload_missing", "How many more bytes of payload were not captured."));
  private static final Field QUOTED =
      Field.object(
          "quoted",
          "In an ICMP error, in place of a payload: the packet that drew it, with these same fields.",
          CONTENTS);

  private PacketFields() {}

  /** Is first used when the catalogue is, so that a run loads only the layers that it meets. */
  static final class Whole {
    static final Schema SCHEMA = new Schema();

    static {
      CONTENTS.include(CommonFields.PAYLOAD);
      Layers.fields().forEach(CONTENTS::add);
      SCHEMA.include(FRAME).include(CONTENTS).add(QUOTED);
    }

    private Whole() {}
  }

  static void describe(Packet packet, FieldVisitor out) {
    Frame frame = packet.frame;
    out.word(TYPE, "packet");
    out.number(N, packet.number);
    out.time(TIME, frame.time());
    out.number(LEN, frame.length());
    out.number(CAPLEN, frame.captured());
    String iface = frame.link().name();
    if (iface != null) {
      out.text(IFACE, iface);
    }
    if (packet.duplicate) {
      out.flag(DUPLICATE, true);
    }
    String process = packet.process();
    if (process != null) {
      out.text(PROCESS, process);
      out.number(PID, packet.pid());
    }
    contents(packet, out);
  }

  private static void contents(Packet packet, FieldVisitor out) {
    out.word(PROTO, packet.proto);
    packet.endpoints().describe(out, packet.kind != Packet.Kind.FRAGMENT);
    if ((packet.kind == Packet.Kind.UDP || packet.kind == Packet.Kind.TCP) && out.wants(CHECKSUM)) {
      out.word(CHECKSUM, packet.checksum().word());
    }
    tags(packet.headers, Vlan.LAYER, VLANS, out);
    tags(packet.headers, Mpls.LAYER, MPLS, out);
    if (packet.tunnels() > 0) {
      tunnels(packet, out);
    }
    layers(packet, out);
    if (packet.fragments > 0) {
      out.number(FRAGMENTS, packet.fragments);
    }
    if (packet.notes != 0) {
      notes(packet, out);
    }
    Packet quoted = packet.quoted();
    if (quoted != null) {
      out.beginObject(QUOTED);
      contents(quoted, out);
      out.endObject();
      return;
    }
    if (packet.payloadMissing() > 0) {
      out.number(PAYLOAD_MISSING, packet.payloadMissing());
    }
    out.payload(packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
  }

  private static void tags(HeaderStack headers, Layer layer, Field field, FieldVisitor out) {
    boolean any = false;
    for (int i = 0; i < headers.count(); i++) {
      Header header = headers.get(i);
      if (header.layer == layer) {
        if (!any) {
          out.beginList(field);
          any = true;
        }
        out.number(Field.ITEM, layer == Vlan.LAYER ? Vlan.id(header) : Mpls.label(header));
      }
    }
    if (any) {
      out.endList();
    }
  }

  private static void tunnels(Packet packet, FieldVisitor out) {
    out.beginList(TUNNELS);
    for (int level = 0; level < packet.tunnels(); level++) {
      Endpoints tunnel = packet.endpoints(level);
      out.beginObject(Field.ITEM);
      out.word(TUNNEL_TYPE, tunnel.tunnel);
      tunnel.describe(out, true);
      if (tunnel.tunnelId >= 0) {
        Field id =
            switch (tunnel.tunnel) {
              case "gre" -> GRE_KEY;
              case "gtp" -> TEID;
              default -> VNI;
            };
        out.number(id, tunnel.tunnelId);
      }
      out.endObject();
    }
    out.endList();
  }

  /** Gives each kind of header once: the innermost. A tunnel's IP header is in "tunnels". */
  private static void layers(Packet packet, FieldVisitor out) {
    HeaderStack headers = packet.headers;
    for (int i = 0; i < headers.count(); i++) {
      Header header = headers.get(i);
      Field field = header.layer.field;
      if (field == null
          || !out.wants(field)
          || (field == IpFields.IP && i < packet.innerStart)
          || recurs(headers, i, field)) {
        continue;
      }
      out.beginObject(field);
      header.layer.describe(header, out);
      if (isExtension(headers, i + 1)) {
        out.beginList(IpFields.EXTENSIONS);
        while (isExtension(headers, i + 1)) {
          Header extension = headers.get(++i);
          out.beginObject(Field.ITEM);
          extension.layer.describe(extension, out);
          out.endObject();
        }
        out.endList();
      }
      out.endObject();
    }
  }

  private static boolean recurs(HeaderStack headers, int index, Field field) {
    for (int i = index + 1; i < headers.count(); i++) {
      if (headers.get(i).layer.field == field) {
        return true;
      }
    }
    return false;
  }

  private static boolean isExtension(HeaderStack headers, int index) {
    return index < headers.count() && headers.get(index).layer instanceof IpExtension;
  }

  private static void notes(Packet packet, FieldVisitor out) {
    out.beginList(NOTES);
    for (Note note : Note.values()) {
      if (packet.has(note)) {
        out.word(Field.ITEM, note.text());
      }
    }
    out.endList();
  }
}
