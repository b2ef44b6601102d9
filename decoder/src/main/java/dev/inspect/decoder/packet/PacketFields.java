package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;

/** A packet's fields, for JSON and CSV. */
final class PacketFields {
  static final Key LEN = Key.of("len");
  static final Key CAPLEN = Key.of("caplen");
  static final Key IFACE = Key.of("iface");
  static final Key LINK_TYPE = Key.of("link_type");
  static final Key FRAGMENTS = Key.of("fragments");
  private static final Key N = Key.of("n");
  private static final Key PROCESS = Key.of("process");
  private static final Key PID = Key.of("pid");
  private static final Key VLANS = Key.of("vlans");
  private static final Key MPLS = Key.of("mpls");
  private static final Key TUNNELS = Key.of("tunnels");
  private static final Key GRE_KEY = Key.of("key");
  private static final Key EXTENSIONS = Key.of("extensions");
  private static final Key QUOTED = Key.of("quoted");
  private static final Key PAYLOAD_MISSING = Key.of("payload_missing");

  private PacketFields() {}

  static void describe(Packet packet, Fields out) {
    Frame frame = packet.frame;
    out.word(Key.TYPE, "packet");
    out.number(N, packet.number);
    out.time(Key.TIME, frame.time());
    out.number(LEN, frame.length());
    out.number(CAPLEN, frame.captured());
    String iface = frame.link().name();
    if (iface != null) {
      out.text(IFACE, iface);
    }
    String process = packet.process();
    if (process != null) {
      out.text(PROCESS, process);
      out.number(PID, packet.pid());
    }
    contents(packet, out);
  }

  private static void contents(Packet packet, Fields out) {
    out.word(Key.PROTO, packet.proto);
    packet.endpoints().describe(out, packet.kind != Packet.Kind.FRAGMENT);
    if (packet.kind == Packet.Kind.UDP || packet.kind == Packet.Kind.TCP) {
      out.word(Keys.CHECKSUM, packet.checksum().word());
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

  private static void tags(Headers headers, Layer layer, Key key, Fields out) {
    boolean any = false;
    for (int i = 0; i < headers.count(); i++) {
      Header header = headers.get(i);
      if (header.layer == layer) {
        if (!any) {
          out.beginList(key);
          any = true;
        }
        out.number(Key.ITEM, layer == Vlan.LAYER ? Vlan.id(header) : Mpls.label(header));
      }
    }
    if (any) {
      out.endList();
    }
  }

  private static void tunnels(Packet packet, Fields out) {
    out.beginList(TUNNELS);
    for (int level = 0; level < packet.tunnels(); level++) {
      Endpoints tunnel = packet.endpoints(level);
      out.beginObject(Key.ITEM);
      out.word(Key.TYPE, tunnel.tunnel);
      tunnel.describe(out, true);
      if (tunnel.tunnelId >= 0) {
        out.number(tunnel.protocol == Endpoints.UDP ? Keys.VNI : GRE_KEY, tunnel.tunnelId);
      }
      out.endObject();
    }
    out.endList();
  }

  /** Gives each kind of header once: the innermost. A tunnel's IP header is in "tunnels". */
  private static void layers(Packet packet, Fields out) {
    Headers headers = packet.headers;
    for (int i = 0; i < headers.count(); i++) {
      Header header = headers.get(i);
      Key key = header.layer.key;
      if (key == null || (key == Keys.IP && i < packet.innerStart) || recurs(headers, i, key)) {
        continue;
      }
      out.beginObject(key);
      header.layer.describe(header, out);
      if (isExtension(headers, i + 1)) {
        out.beginList(EXTENSIONS);
        while (isExtension(headers, i + 1)) {
          Header extension = headers.get(++i);
          out.beginObject(Key.ITEM);
          extension.layer.describe(extension, out);
          out.endObject();
        }
        out.endList();
      }
      out.endObject();
    }
  }

  private static boolean recurs(Headers headers, int index, Key key) {
    for (int i = index + 1; i < headers.count(); i++) {
      if (headers.get(i).layer.key == key) {
        return true;
      }
    }
    return false;
  }

  private static boolean isExtension(Headers headers, int index) {
    return index < headers.count() && headers.get(index).layer instanceof IpExtension;
  }

  private static void notes(Packet packet, Fields out) {
    out.beginList(Key.NOTES);
    for (Note note : Note.values()) {
      if (packet.has(note)) {
        out.word(Key.ITEM, note.text());
      }
    }
    out.endList();
  }
}
