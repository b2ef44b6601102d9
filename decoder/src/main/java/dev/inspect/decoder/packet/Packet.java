package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A decoded frame. It is a reusable view into the frame's bytes, valid until the next decode. Its
 * protocol, endpoints and payload are the innermost ones.
 */
public final class Packet {
  public static final int FIN = 0x01;
  public static final int SYN = 0x02;
  public static final int RST = 0x04;
  public static final int PSH = 0x08;
  public static final int ACK = 0x10;

  /** How many tunnels may lie one inside another. */
  static final int MAX_TUNNELS = 8;

  /** What the innermost layer is. A header that is not whole gives {@code OTHER}. */
  public enum Kind {
    UDP,
    TCP,
    ICMP,
    /** A piece of an IP datagram that does not complete it. */
    FRAGMENT,
    OTHER
  }

  final HeaderStack headers = new HeaderStack();
  final Cursor cursor = new Cursor(this);
  final Frame frame = new Frame();
  private Endpoints[] levels = {new Endpoints()};
  private final boolean quote;
  private @Nullable Packet quoted;
  private int depth;

  long number;
  Kind kind = Kind.OTHER;
  String proto = "";
  int notes;
  long scope;
  boolean quotes;
  boolean duplicate;
  int capturePoint;

  /** Whether it has VLAN tags that "any" shows on the way in only, so they are no part of scope. */
  boolean innerTags;

  @Nullable Reassembler reassembler;
  long datagram;
  int fragments;

  /** The index of the first header inside the innermost tunnel. */
  int innerStart;

  /** The UDP, TCP or ICMP header, when {@link #kind} is one of those. */
  Header transport = new Header();

  private @Nullable String process;
  private long pid;

  public Packet() {
    this(false);
  }

  private Packet(boolean quote) {
    this.quote = quote;
  }

  /** The endpoints at a level, which is made when a tunnel first needs it. */
  private Endpoints level(int index) {
    if (index == levels.length) {
      levels = Arrays.copyOf(levels, index + 1);
      levels[index] = new Endpoints();
    }
    return levels[index];
  }

  void clear() {
    headers.clear();
    depth = 0;
    levels[0].clear();
    innerStart = 0;
    kind = Kind.OTHER;
    notes = 0;
    scope = 0;
    quotes = false;
    duplicate = false;
    capturePoint = 0;
    innerTags = false;
    datagram = 0;
    fragments = 0;
    process = null;
  }

  void note(Note note) {
    notes |= note.bit();
  }

  /** Whether this is the start of a packet that an ICMP error quotes. */
  boolean isQuote() {
    return quote;
  }

  /** Returns the emptied packet that will hold what this ICMP error quotes. */
  Packet newQuote() {
    if (quoted == null) {
      quoted = new Packet(true);
    }
    quoted.clear();
    quotes = true;
    return quoted;
  }

  /** Mixes a VLAN or a tunnel into {@link #scope}. */
  void narrowScope(long id) {
    scope = (scope + id + 1) * 0x9e37_79b9_7f4a_7c15L;
  }

  /**
   * Makes the present endpoints a tunnel's, and returns {@code inner}, or null past the limit.
   *
   * @param id the tunnel's VNI, key or TEID, or -1
   */
  @Nullable Layer enterTunnel(String type, long id, @Nullable Layer inner) {
    if (depth == MAX_TUNNELS) {
      note(Note.TOO_DEEP);
      return null;
    }
    if (inner != null) {
      levels[depth].tunnel = type;
      levels[depth].tunnelId = id;
      level(++depth).clear();
      innerStart = headers.count();
      kind = Kind.OTHER;
    }
    return inner;
  }

  public Frame frame() {
    return frame;
  }

  /** The frame's position in its source, from 1. */
  public long number() {
    return number;
  }

  public Kind kind() {
    return kind;
  }

  /** The innermost protocol's name in lower case, such as "udp" or "arp". */
  public String proto() {
    return proto;
  }

  public Endpoints endpoints() {
    return levels[depth];
  }

  /** How many tunnels enclose {@link #endpoints}. */
  public int tunnels() {
    return depth;
  }

  /** The endpoints at a level from 0, the outermost, to {@link #tunnels}, the innermost. */
  public Endpoints endpoints(int level) {
    return levels[level];
  }

  /**
   * A hash of the packet's VLANs and virtual networks, where equal addresses may be other hosts.
   */
  public long scope() {
    return scope;
  }

  /** The array that holds the payload. */
  public byte[] payloadData() {
    return cursor.data;
  }

  public int payloadOffset() {
    return cursor.at;
  }

  /** How many bytes of payload were captured. */
  public int payloadLength() {
    return cursor.remaining();
  }

  /** How many more bytes of payload the headers speak of. */
  public int payloadMissing() {
    return cursor.missing;
  }

  /** Returns a copy of the captured payload. */
  public byte[] payload() {
    return Arrays.copyOfRange(cursor.data, cursor.at, cursor.end);
  }

  public boolean has(Note note) {
    return (notes & note.bit()) != 0;
  }

  public boolean hasNotes() {
    return notes != 0;
  }

  /**
   * Whether the frame was sent to one host, and is not known to be for another or on its way out.
   */
  public boolean linkUnicast() {
    Header link = headers.get(0);
    if (link.layer instanceof Cooked cooked) {
      return cooked.direction(link) == 0;
    }
    return link.layer != Ethernet.LAYER || (link.u8(Ethernet.DESTINATION) & 1) == 0;
  }

  /** Whether its interface took the frame to be for another, as a bridge's port does. */
  public boolean forOtherHost() {
    Header link = headers.get(0);
    return link.layer instanceof Cooked cooked && cooked.direction(link) == Cooked.OTHER_HOST;
  }

  /** Whether the frame was captured on a loopback interface. */
  public boolean onLoopback() {
    Header link = headers.get(0);
    if (link.layer instanceof Cooked cooked) {
      return cooked.loopback(link);
    }
    return link.layer == Loopback.LAYER
        || (link.layer == Ethernet.LAYER && (link.u32(0) | link.u32(4) | link.u32(8)) == 0);
  }

  /**
   * Whether the capture has shown this packet before, on another interface. Whatever counts or
   * joins packets leaves it out. See {@link DuplicateDetector}.
   */
  public boolean duplicate() {
    return duplicate;
  }

  /** A number for the interface and direction; it may be 0 if the source has only one of them. */
  public int capturePoint() {
    return capturePoint;
  }

  /** Computes what the checksum of a UDP or TCP packet says. */
  public Checksum checksum() {
    return checksum(true);
  }

  /** Whether {@link #checksum} is {@code BAD}. This need not read an offloaded packet's payload. */
  public boolean hasBadChecksum() {
    return checksum(false) == Checksum.BAD;
  }

  private Checksum checksum(boolean exact) {
    Endpoints ends = endpoints();
    int field = transport.u16(kind == Kind.UDP ? Udp.CHECKSUM : Tcp.CHECKSUM);
    if (field == 0 && kind == Kind.UDP) {
      return Checksum.ABSENT;
    }
    long pseudo = ends.pseudoSum();
    int declared = kind == Kind.UDP ? Udp.HEADER : Tcp.headerLength(transport);
    int missing = cursor.missing + (declared - transport.length);
    return Checksum.of(
        field, pseudo, cursor.data, transport.at, cursor.end - transport.at, missing, exact);
  }

  /** The flags of a TCP packet: {@link #SYN} and the others. */
  public int tcpFlags() {
    return transport.u8(Tcp.FLAGS);
  }

  /** The sequence number of a TCP packet. Compare two by the sign of their difference. */
  public int tcpSeq() {
    return (int) transport.u32(Tcp.SEQ);
  }

  public int tcpAck() {
    return (int) transport.u32(Tcp.ACK);
  }

  /** The window of a TCP packet as sent, not scaled. */
  public int tcpWindow() {
    return transport.u16(Tcp.WINDOW);
  }

  /** Where the value of a TCP option is in {@link #payloadData}, or -1. Its size precedes it. */
  public int tcpOption(int optionKind) {
    return TcpOptions.find(transport, optionKind);
  }

  public int icmpType() {
    return transport.u8(0);
  }

  public int icmpCode() {
    return transport.u8(1);
  }

  /** The start of the packet that drew this ICMP error. It has endpoints, and no frame. */
  public @Nullable Packet quoted() {
    return quotes ? quoted : null;
  }

  /** A number shared by the fragments of one IP datagram, the last included; otherwise 0. */
  public long datagram() {
    return datagram;
  }

  /** The local program that sent or gets this packet, once {@link #owner} has named it. */
  public @Nullable String process() {
    return process;
  }

  public long pid() {
    return pid;
  }

  public void owner(String process, long pid) {
    this.process = process;
    this.pid = pid;
  }

  /** How many fragments this packet's datagram was joined from, or 0. */
  public int fragments() {
    return fragments;
  }

  /** Returns an equal packet that owns its bytes. */
  public Packet copy() {
    Packet copy = new Packet();
    copy.frame.set(frame.copy());
    copy.set(this, new Relocation(frame, copy.frame));
    return copy;
  }

  private void set(Packet other, Relocation moved) {
    for (int i = 0; i < other.headers.count(); i++) {
      Header header = other.headers.get(i);
      Header same =
          headers.add(
              header.layer,
              moved.array(header.data),
              header.at + moved.shift(header.data),
              header.length);
      transport = header == other.transport ? same : transport;
    }
    Cursor rest = other.cursor;
    cursor.reset(
        moved.array(rest.data), rest.at + moved.shift(rest.data), rest.remaining(), rest.missing);
    depth = other.depth;
    for (int level = 0; level <= depth; level++) {
      level(level).set(other.levels[level], moved);
    }
    number = other.number;
    kind = other.kind;
    proto = other.proto;
    notes = other.notes;
    scope = other.scope;
    duplicate = other.duplicate;
    capturePoint = other.capturePoint;
    datagram = other.datagram;
    fragments = other.fragments;
    innerStart = other.innerStart;
    process = other.process;
    pid = other.pid;
    Packet inner = other.quoted();
    if (inner != null) {
      newQuote().set(inner, moved);
    }
  }
}
