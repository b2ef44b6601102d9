package dev.inspect.decoder.packet;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Link;
import dev.inspect.decoder.output.Addresses;
import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A packet's line: time, endpoints, protocol and flags, payload length, remarks, preview. Columns
 * widen to fit and stay so.
 */
final class PacketLine {
  private static final int PROTOCOL_WIDTH = "TCP SYN,ACK".length();

  private final PacketReport.Summarizer summarizer;
  private int endpointWidth = "127.0.0.1:65535".length();

  private int interfaceWidth;
  private int lengthWidth = 4;
  private @Nullable Link firstLink;

  PacketLine(PacketReport.Summarizer summarizer) {
    this.summarizer = summarizer;
  }

  void print(Packet packet, Text out) {
    Buffer line = out.time(packet.frame.time()).buffer();
    iface(packet.frame.link(), out);
    widen(packet.endpoints());
    int start = out.style(Style.CLIENT).buffer().size();
    endpoint(packet, true, line);
    endpointWidth = out.pad(start, endpointWidth);
    start = out.style(Style.DIM).ascii(" > ").style(Style.SERVER).buffer().size();
    endpoint(packet, false, line);
    endpointWidth = out.pad(start, endpointWidth);
    protocol(packet, out);

    int length = packet.payloadLength() + packet.payloadMissing();
    int digits = Buffer.digitCount(length);
    lengthWidth = Math.max(lengthWidth, digits);
    out.style(Style.PLAIN);
    line.spaces(1 + lengthWidth - digits).number(length).ascii(" B  ");
    remarks(packet, out);
    Packet shown = packet.quoted() == null ? packet : requireNonNull(packet.quoted());
    // The rest of an ICMP message is seldom text, and its name says more.
    boolean telling = packet.kind != Packet.Kind.ICMP || packet.quotes;
    if (out.style(Style.PLAIN).previews() && telling && !summarizer.summarize(packet, out)) {
      out.preview(shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
    }
    out.trim().endLine();
  }

  /**
   * Any IPv4 endpoint beyond loopback makes room for them all, so that the column settles early.
   */
  private void widen(Endpoints ends) {
    if (ends.addressLength == 4 && ends.data[ends.source] != 127) {
      endpointWidth = Math.max(endpointWidth, "255.255.255.255:65535".length());
    }
  }

  /** The interface gets a column where frames may come from several. */
  private void iface(Link link, Text out) {
    if (firstLink == null) {
      firstLink = link;
    }
    String name = link.name();
    boolean other = name != null && !name.equals(firstLink.name());
    if (other || interfaceWidth > 0 || (name != null && link.type() == Link.LINUX_SLL2)) {
      int start = out.style(Style.DIM).buffer().size();
      out.text(name == null ? "-" : name.substring(0, Math.min(name.length(), 15)));
      interfaceWidth = out.pad(start, interfaceWidth);
      out.ascii("  ");
    }
  }

  private static void endpoint(Packet packet, boolean source, Buffer line) {
    Endpoints ends = packet.endpoints();
    if (ends.addressLength > 0) {
      int port = source ? ends.sourcePort : ends.destinationPort;
      Addresses.endpoint(
          line,
          ends.data,
          source ? ends.source : ends.destination,
          ends.addressLength,
          packet.kind == Packet.Kind.FRAGMENT ? Endpoints.NO_PORT : port);
      return;
    }
    for (int i = packet.headers.count() - 1; i >= 0; i--) {
      Header header = packet.headers.get(i);
      if (header.layer == Ethernet.LAYER) {
        int at = header.at + (source ? Ethernet.SOURCE : Ethernet.DESTINATION);
        Addresses.mac(line, header.data, at, Ethernet.ADDRESS);
        return;
      }
    }
    line.put('-');
  }

  private static void protocol(Packet packet, Text out) {
    int flags = packet.kind == Packet.Kind.TCP ? packet.tcpFlags() : 0;
    Style style = packet.quotes || (flags & Packet.RST) != 0 ? Style.ERROR : Style.PROTOCOL;
    if (style != Style.ERROR && (flags & (Packet.SYN | Packet.FIN)) != 0) {
      style = (flags & Packet.SYN) != 0 ? Style.GOOD : Style.WARNING;
    }
    Buffer line = out.style(style).buffer().spaces(2);
    int start = line.size();
    line.ascii(title(packet));
    if (packet.kind == Packet.Kind.TCP) {
      Tcp.flags(flags, line.put(' '));
    }
    out.pad(start, PROTOCOL_WIDTH);
  }

  private static String title(Packet packet) {
    return switch (packet.kind) {
      case UDP, TCP, ICMP -> packet.transport.layer.title;
      case FRAGMENT -> "fragment";
      case OTHER ->
          packet.proto.contains("-") ? packet.proto : packet.proto.toUpperCase(Locale.ROOT);
    };
  }

  private static void remarks(Packet packet, Text out) {
    String process = packet.process();
    if (process != null) {
      out.style(Style.GOOD).ascii("[").text(process).ascii(" ").number(packet.pid()).ascii("] ");
    }
    Headers headers = packet.headers;
    for (int i = 0; i < headers.count(); i++) {
      if (headers.get(i).layer == Vlan.LAYER) {
        out.style(Style.DIM).ascii("[vlan ").number(Vlan.id(headers.get(i))).ascii("] ");
      }
    }
    for (int level = 0; level < packet.tunnels(); level++) {
      out.style(Style.DIM).ascii("[").ascii(packet.endpoints(level).tunnel).ascii("] ");
    }
    if (packet.fragments > 0) {
      out.style(Style.DIM).ascii("[").number(packet.fragments).ascii(" fragments] ");
    }
    boolean judged = packet.kind == Packet.Kind.UDP || packet.kind == Packet.Kind.TCP;
    if (judged && packet.checksum() == Checksum.BAD) {
      out.style(Style.ERROR).ascii("[bad checksum] ");
    }
    if (packet.notes != 0) {
      notes(packet, out);
    }
    if (headers.count() > 0) {
      Header last = headers.get(headers.count() - 1);
      last.layer.summarize(last, packet, out.style(Style.PLAIN));
    }
    Packet quoted = packet.quoted();
    if (quoted != null) {
      Buffer line = out.style(Style.PLAIN).ascii("for ").ascii(title(quoted)).buffer();
      endpoint(quoted, true, line.put(' '));
      endpoint(quoted, false, line.ascii(" > "));
      line.spaces(2);
    }
  }

  private static void notes(Packet packet, Text out) {
    for (Note note : Note.values()) {
      if (packet.has(note)) {
        out.style(Style.WARNING).ascii("[").ascii(note.text()).ascii("] ");
      }
    }
  }
}
