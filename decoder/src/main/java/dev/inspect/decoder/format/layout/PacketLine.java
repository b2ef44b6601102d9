package dev.inspect.decoder.format.layout;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Link;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.HeaderStack;
import dev.inspect.decoder.packet.Note;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Label;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A packet's line: time, endpoints, protocol and flags, payload length, remarks, preview. Columns
 * widen to fit and stay so.
 */
final class PacketLine {
  private static final int PROTOCOL_WIDTH = "TCP SYN,ACK".length();
  private static final int LENGTH_WIDTH = 4;

  private static final Label ARROW = new Label(" > ");
  private static final Label BYTES = new Label(" B  ");

  private static final int UDP_SLOT = 256;

  /**
   * The protocol's column: TCP's by its flags, and then UDP's. Each is made when it first comes.
   */
  private final @Nullable Label[] labels = new Label[UDP_SLOT + 1];

  private final Synopsis synopsis;
  private int endpointWidth = FlowColumns.LOOPBACK_WIDTH;
  private int narrowProtocolWidth;
  private int interfaceWidth;
  private int lengthWidth = 2;
  private @Nullable Link firstLink;

  PacketLine(Synopsis synopsis) {
    this.synopsis = synopsis;
  }

  /** What earlier lines have settled, where lines are not fitted to a terminal. */
  record Widths(int endpoint, int iface, int length, @Nullable Link firstLink) {
    @SuppressWarnings("ReferenceEquality") // A source makes one link for each interface.
    boolean same(Widths other) {
      return endpoint == other.endpoint
          && iface == other.iface
          && length == other.length
          && firstLink == other.firstLink;
    }
  }

  Widths widths() {
    return new Widths(endpointWidth, interfaceWidth, lengthWidth, firstLink);
  }

  void resume(Widths widths) {
    endpointWidth = widths.endpoint;
    interfaceWidth = widths.iface;
    lengthWidth = widths.length;
    firstLink = widths.firstLink;
  }

  void print(PacketRecord record, TextWriter out) {
    Packet packet = record.packet();
    Buffer line = out.time(packet.frame().time()).buffer();
    iface(packet.frame().link(), out);
    if (out.options().packets().link()) {
      new LinkColumn(out).print(packet);
    }
    if (!out.narrow()) {
      widen(packet.endpoints());
    }
    endpointWidth = Math.min(endpointWidth, out.widestEndpoint());
    int start = out.style(Style.CLIENT).buffer().size();
    endpoint(packet, true, line);
    padEndpoint(start, out);
    ARROW.write(out.style(Style.DIM).buffer());
    start = out.style(Style.SERVER).buffer().size();
    endpoint(packet, false, line);
    padEndpoint(start, out);
    protocol(packet, out);

    int length = packet.payloadLength() + packet.payloadMissing();
    int digits = Buffer.digitCount(length);
    lengthWidth = Math.max(lengthWidth, out.narrow() ? digits : Math.max(digits, LENGTH_WIDTH));
    out.style(Style.PLAIN);
    BYTES.write(line.spaces(1 + lengthWidth - digits).number(length));
    if (out.options().packets().sequence() && packet.kind() == Packet.Kind.TCP) {
      sequence(packet, out);
    }
    remarks(packet, out);
    Packet shown = packet.quoted() == null ? packet : requireNonNull(packet.quoted());
    // The rest of an ICMP message is seldom text, and its name says more.
    boolean telling = packet.kind() != Packet.Kind.ICMP || packet.quoted() != null;
    if (out.style(Style.PLAIN).previews() && telling && !record.summarize(synopsis)) {
      out.preview(shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
    }
    out.trim().endLine();
  }

  private void padEndpoint(int start, TextWriter out) {
    int needed = out.pad(start, endpointWidth);
    endpointWidth = needed <= out.widestEndpoint() ? needed : endpointWidth;
  }

  /**
   * Any IPv4 endpoint beyond loopback makes room for them all, so that the column settles early.
   */
  private void widen(Endpoints ends) {
    if (ends.addressLength() == 4 && ends.data()[ends.source()] != 127) {
      endpointWidth = Math.max(endpointWidth, FlowColumns.IPV4_WIDTH);
    }
  }

  /** The interface gets a column where frames may come from several. */
  private void iface(Link link, TextWriter out) {
    if (firstLink == null) {
      firstLink = link;
    }
    String name = link.name();
    boolean other = name != null && !name.equals(firstLink.name());
    if (other || interfaceWidth > 0 || (name != null && link.type() == Link.LINUX_SLL2)) {
      int start = out.style(Style.DIM).buffer().size();
      out.text(name == null ? "-" : name.substring(0, Math.min(name.length(), 15)));
      interfaceWidth = out.pad(start, interfaceWidth);
      out.buffer().spaces(out.gap());
    }
  }

  private void endpoint(Packet packet, boolean source, Buffer line) {
    Endpoints ends = packet.endpoints();
    if (ends.addressLength() > 0) {
      int port = source ? ends.sourcePort() : ends.destinationPort();
      Addresses.endpoint(
          line,
          ends.data(),
          source ? ends.source() : ends.destination(),
          ends.addressLength(),
          packet.kind() == Packet.Kind.FRAGMENT ? Endpoints.NO_PORT : port);
    } else if (!HeaderStack.of(packet).mac(source, synopsis)) {
      line.put('-');
    }
  }

  private void protocol(Packet packet, TextWriter out) {
    int flags = packet.kind() == Packet.Kind.TCP ? packet.tcpFlags() : 0;
    Style style =
        packet.quoted() != null || (flags & Packet.RST) != 0 ? Style.ERROR : Style.PROTOCOL;
    if (style != Style.ERROR && (flags & (Packet.SYN | Packet.FIN)) != 0) {
      style = (flags & Packet.SYN) != 0 ? Style.GOOD : Style.WARNING;
    }
    Buffer line = out.style(style).buffer().spaces(out.gap());
    int start = line.size();
    if (packet.kind() == Packet.Kind.TCP || packet.kind() == Packet.Kind.UDP) {
      int slot = packet.kind() == Packet.Kind.TCP ? flags : UDP_SLOT;
      Label label = labels[slot];
      if (label == null) {
        label = label(packet, flags);
        labels[slot] = label;
      }
      label.write(line);
    } else {
      line.ascii(title(packet));
    }
    if (out.narrow()) {
      narrowProtocolWidth = Math.min(out.pad(start, narrowProtocolWidth), PROTOCOL_WIDTH);
    } else {
      out.pad(start, PROTOCOL_WIDTH);
    }
  }

  private static Label label(Packet packet, int flags) {
    String title = title(packet);
    StringJoiner names = new StringJoiner(",", title + " ", "").setEmptyValue(title);
    for (int rest = flags; rest != 0; rest &= rest - 1) {
      names.add(HeaderStack.tcpFlagName(Integer.numberOfTrailingZeros(rest)));
    }
    return new Label(names.toString());
  }

  private static void sequence(Packet packet, TextWriter out) {
    out.ascii("seq ").number(Integer.toUnsignedLong(packet.tcpSeq())).ascii(" ");
    if ((packet.tcpFlags() & Packet.ACK) != 0) {
      out.ascii("ack ").number(Integer.toUnsignedLong(packet.tcpAck())).ascii(" ");
    }
  }

  private static String title(Packet packet) {
    return switch (packet.kind()) {
      case UDP, TCP, ICMP -> HeaderStack.transportTitle(packet);
      case FRAGMENT -> "fragment";
      case OTHER ->
          packet.proto().contains("-") ? packet.proto() : packet.proto().toUpperCase(Locale.ROOT);
    };
  }

  private void remarks(Packet packet, TextWriter out) {
    String process = packet.process();
    if (process != null) {
      out.style(Style.GOOD).ascii("[").text(process).ascii(" ").number(packet.pid()).ascii("] ");
    }
    if (packet.duplicate()) {
      out.style(Style.DIM).ascii("[duplicate] ");
    }
    HeaderStack headers = HeaderStack.of(packet);
    for (int i = 0; i < headers.count(); i++) {
      if (headers.get(i).vlan() >= 0) {
        out.style(Style.DIM).ascii("[vlan ").number(headers.get(i).vlan()).ascii("] ");
      }
    }
    for (int level = 0; level < packet.tunnels(); level++) {
      out.style(Style.DIM).ascii("[").ascii(packet.endpoints(level).tunnel()).ascii("] ");
    }
    if (packet.fragments() > 0) {
      out.style(Style.DIM).ascii("[").number(packet.fragments()).ascii(" fragments] ");
    }
    boolean judged = packet.kind() == Packet.Kind.UDP || packet.kind() == Packet.Kind.TCP;
    if (judged && packet.hasBadChecksum()) {
      out.style(Style.ERROR).ascii("[bad checksum] ");
    }
    if (packet.hasNotes()) {
      notes(packet, out);
    }
    if (headers.count() > 0) {
      out.style(Style.PLAIN);
      headers.get(headers.count() - 1).summarize(packet, synopsis);
    }
    Packet quoted = packet.quoted();
    if (quoted != null) {
      Buffer line = out.style(Style.PLAIN).ascii("for ").ascii(title(quoted)).buffer();
      endpoint(quoted, true, line.put(' '));
      endpoint(quoted, false, line.ascii(" > "));
      line.spaces(2);
    }
  }

  private static void notes(Packet packet, TextWriter out) {
    for (Note note : Note.values()) {
      if (packet.has(note)) {
        out.style(Style.WARNING).ascii("[").ascii(note.text()).ascii("] ");
      }
    }
  }
}
