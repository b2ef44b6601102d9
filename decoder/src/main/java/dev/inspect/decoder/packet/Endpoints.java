package dev.inspect.decoder.packet;

import static dev.inspect.capture.Wire.u16;
import static dev.inspect.capture.Wire.u32;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Addresses;

/** The addresses and ports at one level of a packet: the innermost, or those of a tunnel. */
public final class Endpoints {
  public static final int NO_PORT = -1;
  public static final int TCP = 6;
  public static final int UDP = 17;

  byte[] data = Wire.NO_BYTES;
  int source;
  int destination;
  int addressLength;
  int ipVersion;
  int protocol;
  int sourcePort;
  int destinationPort;

  /** The addresses that checksums cover: a source route or a home address changes them. */
  int pseudoSource;

  int pseudoDestination;

  /** The tunnel that these endpoints carry, if they are not the innermost. */
  String tunnel = "";

  long tunnelId;

  Endpoints() {}

  void clear() {
    addressLength = 0;
    ipVersion = 0;
    protocol = -1;
    sourcePort = NO_PORT;
    destinationPort = NO_PORT;
  }

  void addresses(byte[] data, int source, int destination, int length) {
    this.data = data;
    this.source = source;
    this.destination = destination;
    addressLength = length;
    pseudoSource = source;
    pseudoDestination = destination;
  }

  void ports(byte[] header, int at) {
    sourcePort = u16(header, at);
    destinationPort = u16(header, at + 2);
  }

  /** The array that holds both addresses. */
  public byte[] data() {
    return data;
  }

  /** Where the source address is in {@link #data}. */
  public int source() {
    return source;
  }

  /** Where the destination address is in {@link #data}. */
  public int destination() {
    return destination;
  }

  /** 4 or 16, or 0 when there are no addresses. */
  public int addressLength() {
    return addressLength;
  }

  public String sourceText() {
    return addressLength == 0 ? "" : Addresses.ip(data, source, addressLength);
  }

  public String destinationText() {
    return addressLength == 0 ? "" : Addresses.ip(data, destination, addressLength);
  }

  /** 4 or 6, or 0 when this is not IP. */
  public int ipVersion() {
    return ipVersion;
  }

  /** IPv4's identification, or 0. */
  public int ipv4Id() {
    return ipVersion == 4 ? u16(data, source - Ipv4.SOURCE + Ipv4.ID) : 0;
  }

  /** The IP protocol number after any extension headers, or -1. */
  public int protocol() {
    return protocol;
  }

  /** The source port, or {@link #NO_PORT}. */
  public int sourcePort() {
    return sourcePort;
  }

  /** The destination port, or {@link #NO_PORT}. */
  public int destinationPort() {
    return destinationPort;
  }

  /** The sum of a checksum's pseudo-header, without the length. */
  long pseudoSum() {
    long sum = protocol;
    for (int i = 0; i < addressLength; i += Integer.BYTES) {
      sum += u32(data, pseudoSource + i) + u32(data, pseudoDestination + i);
    }
    return sum;
  }

  void describe(FieldVisitor out, boolean withPorts) {
    boolean ports = withPorts && sourcePort != NO_PORT;
    if (addressLength > 0) {
      out.ip(CommonFields.SRC, data, source, addressLength);
      if (ports) {
        out.number(CommonFields.SPORT, sourcePort);
      }
      out.ip(CommonFields.DST, data, destination, addressLength);
      if (ports) {
        out.number(CommonFields.DPORT, destinationPort);
      }
    }
  }

  /** The kind of tunnel that these endpoints carry, such as "vxlan"; "" for the innermost. */
  public String tunnel() {
    return tunnel;
  }

  void set(Endpoints other, Relocation moved) {
    int shift = moved.shift(other.data);
    data = moved.array(other.data);
    source = other.source + shift;
    destination = other.destination + shift;
    pseudoSource = other.pseudoSource + shift;
    pseudoDestination = other.pseudoDestination + shift;
    addressLength = other.addressLength;
    ipVersion = other.ipVersion;
    protocol = other.protocol;
    sourcePort = other.sourcePort;
    destinationPort = other.destinationPort;
    tunnel = other.tunnel;
    tunnelId = other.tunnelId;
  }
}
