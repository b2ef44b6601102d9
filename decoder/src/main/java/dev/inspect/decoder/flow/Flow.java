package dev.inspect.decoder.flow;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import org.jspecify.annotations.Nullable;

/** A TCP connection or a UDP conversation. It stays readable after it is closed. */
public final class Flow extends Timer {

  final FlowKey key;
  final TrackerState tracker;
  final @Nullable TcpConnection connection;
  FlowMonitor monitor = FlowMonitor.NONE;
  @Nullable Translation translation;

  // The flow's places in the table and its idle queue.
  @Nullable Flow chained;
  @Nullable IdleQueue queue;
  @Nullable Flow older;
  @Nullable Flow newer;
  long touched;

  private final long id;
  private boolean clientIsLower;
  private @Nullable StreamListener listener;
  private @Nullable Ending ending;
  private @Nullable String process;
  private long pid;
  private long first = Frame.NO_TIME;
  private long last = Frame.NO_TIME;
  private long lastPacket;
  private long clientPackets;
  private long serverPackets;
  private long clientBytes;
  private long serverBytes;
  private long missing;

  /** Where each side's plaintext starts, if that stands in for its bytes. */
  private long @Nullable [] plaintext;

  Flow(long id, FlowKey key, boolean clientIsLower, TrackerState tracker) {
    this.id = id;
    this.key = key;
    this.clientIsLower = clientIsLower;
    this.tracker = tracker;
    connection = key.tcp() ? new TcpConnection(this) : null;
  }

  /** The flow's number in this run, from 1. */
  public long id() {
    return id;
  }

  public boolean tcp() {
    return connection != null;
  }

  public String proto() {
    return tcp() ? "tcp" : "udp";
  }

  public int port(Side side) {
    return key.port(isLower(side));
  }

  /** Writes a side's address at the start of 16 bytes, and returns its length. */
  public int address(Side side, byte[] out) {
    return key.address(isLower(side), out);
  }

  /** A side as {@code 10.0.0.1:80} or {@code [::1]:80}. */
  public String endpoint(Side side) {
    return endpoint(key, isLower(side));
  }

  /** A side as the flow's other direction shows it, if NAT on this host makes that differ. */
  public @Nullable String translatedEndpoint(Side side) {
    String other =
        translation == null ? null : endpoint(translation.key(), translation.across(isLower(side)));
    return other == null || other.equals(endpoint(side)) ? null : other;
  }

  private static String endpoint(FlowKey key, boolean lower) {
    byte[] address = new byte[16];
    Buffer text = new Buffer(64);
    Addresses.endpoint(text, address, 0, key.address(lower, address), key.port(lower));
    return text.toString();
  }

  /** Whether the server's address is a multicast group or everyone, and so not one host's. */
  public boolean toGroup() {
    byte[] address = new byte[16];
    return address(Side.SERVER, address) == 4 ? (address[0] & 0xff) >= 224 : address[0] == -1;
  }

  public String communityId() {
    return CommunityId.of(key);
  }

  /** The clock of this flow's tracker. */
  public Timers timers() {
    return tracker.timers;
  }

  @Override
  protected void ring() {
    tracker.wake.accept(this);
  }

  /** Whether this direction was seen from its first byte. Every datagram is. */
  public boolean startSeen(Side side) {
    return connection == null || connection.stream(side).startSeen();
  }

  /** The time of the earliest packet, or {@link Frame#NO_TIME}. */
  public long firstTime() {
    return first;
  }

  /** The time of the latest packet, or {@link Frame#NO_TIME}. */
  public long lastTime() {
    return last;
  }

  /** The nanoseconds from the earliest packet to the latest. */
  public long duration() {
    return Math.max(0, last - first);
  }

  public long packets(Side from) {
    return from == Side.CLIENT ? clientPackets : serverPackets;
  }

  /** The payload that a side has sent: each byte once, those of gaps included. */
  public long bytes(Side from) {
    return from == Side.CLIENT ? clientBytes : serverBytes;
  }

  /** How much of a side's payload the other has acknowledged, as far as the capture shows. */
  public long acknowledged(Side from) {
    return connection == null ? 0 : connection.stream(from).acknowledged();
  }

  /** The number of the latest packet. */
  public long lastPacket() {
    return lastPacket;
  }

  public FlowMonitor monitor() {
    return monitor;
  }

  /** The bytes in the gaps of both directions. */
  public long missing() {
    return missing;
  }

  public State state() {
    if (connection != null) {
      return connection.state();
    }
    return clientPackets > 0 && serverPackets > 0 ? State.REPLIED : State.UNREPLIED;
  }

  /** The handshake's round trip in nanoseconds, or -1 if it was not seen. */
  public long rtt() {
    return connection == null ? -1 : connection.rtt();
  }

  /** When TCP's handshake ended, or {@link Frame#NO_TIME} if it was not seen. */
  public long established() {
    return connection == null ? Frame.NO_TIME : connection.established();
  }

  /** The side that sent the first FIN or RST. */
  public @Nullable Side closedBy() {
    return connection == null ? null : connection.closedBy();
  }

  /** Why the flow is gone, once it is. */
  public @Nullable Ending ending() {
    return ending;
  }

  /**
   * Says that from this offset on, a listener is given a side's plaintext in place of its bytes.
   */
  public void decryptedFrom(Side side, long offset) {
    plaintext = plaintext == null ? new long[] {Long.MAX_VALUE, Long.MAX_VALUE} : plaintext;
    int index = side == Side.CLIENT ? 0 : 1;
    plaintext[index] = Math.min(plaintext[index], offset);
  }

  public boolean isDecrypted(Side side, long offset) {
    return plaintext != null && offset >= plaintext[side == Side.CLIENT ? 0 : 1];
  }

  /** The local program, if any packet named one. */
  public @Nullable String process() {
    return process;
  }

  public long pid() {
    return pid;
  }

  boolean isLower(Side side) {
    return clientIsLower == (side == Side.CLIENT);
  }

  Side side(boolean lower) {
    return lower == clientIsLower ? Side.CLIENT : Side.SERVER;
  }

  /** Corrects a wrong guess at who called, unless a listener has been told it. */
  boolean turnRound() {
    if (listener != null) {
      return false;
    }
    clientIsLower = !clientIsLower;
    long packets = clientPackets;
    clientPackets = serverPackets;
    serverPackets = packets;
    return true;
  }

  void count(Side from, long packets, long time, long number) {
    if (from == Side.CLIENT) {
      clientPackets += packets;
    } else {
      serverPackets += packets;
    }
    if (time != Frame.NO_TIME) {
      first = first == Frame.NO_TIME ? time : Math.min(first, time);
      last = Math.max(last, time);
    }
    lastPacket = Math.max(lastPacket, number);
  }

  void count(Side from, Packet packet) {
    count(from, 1, packet.frame().time(), packet.number());
    if (process == null && packet.process() != null) {
      process = packet.process();
      pid = packet.pid();
    }
  }

  void data(Side from, long time, byte[] data, int at, int length) {
    listener().data(from, time, advance(from, length), data, at, length);
  }

  void datagram(Side from, long time, byte[] data, int at, int length) {
    data(from, time, data, at, length);
    listener = listener().successor();
  }

  void gap(Side from, long time, long length, GapCause cause) {
    missing += length;
    tracker.missing += length;
    listener().gap(from, time, advance(from, length), length);
    monitor.missed(from, length, cause, lastPacket);
  }

  void end(Side from, long time) {
    listener().end(from, time);
  }

  private long advance(Side from, long length) {
    long offset = bytes(from);
    if (from == Side.CLIENT) {
      clientBytes += length;
    } else {
      serverBytes += length;
    }
    return offset;
  }

  private StreamListener listener() {
    if (listener == null) {
      listener = tracker.listeners.apply(this);
    }
    return listener;
  }

  /** Gives up what is still held, and tells the listener and the monitor. */
  void close(Ending why, long now) {
    if (connection != null) {
      connection.giveUp(GapCause.UNKNOWN);
    }
    ending = why;
    if (listener != null) {
      listener.close(last);
    }
    monitor.close(now);
    listener = StreamListener.NONE;
    monitor = FlowMonitor.NONE;
  }
}
