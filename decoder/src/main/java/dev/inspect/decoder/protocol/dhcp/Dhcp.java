package dev.inspect.decoder.protocol.dhcp;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.Arrays;
import java.util.List;

/**
 * DHCP (RFC 2131 and 2132), and BOOTP.
 *
 * <pre>
 * | op 1 | htype 1 | hlen 1 | hops 1 | xid 4 | secs 2 | flags 2 | ciaddr 4 | yiaddr 4 | siaddr 4 |
 * | giaddr 4 | chaddr 16 | sname 64 | file 128 | cookie 4 | options |
 * </pre>
 */
public final class Dhcp implements DatagramProtocol {
  private static final String NAME = "dhcp";
  private static final int SNAME = 44;
  private static final int FILE = 108;
  private static final int COOKIE_AT = 236;
  private static final int OPTIONS = 240;
  private static final int COOKIE = 0x63825363;

  private static final int NETMASK = 1;
  private static final int ROUTERS = 3;
  private static final int DNS_SERVERS = 6;
  private static final int HOST = 12;
  private static final int REQUESTED = 50;
  private static final int LEASE = 51;
  private static final int OVERLOAD = 52;
  private static final int TYPE = 53;
  private static final int SERVER = 54;
  private static final int MESSAGE = 56;
  private static final int CLIENT_ID = 61;
  private static final int LAST_READ = CLIENT_ID;
  private static final int END = 255;

  /** By option 53, from 1. */
  private static final List<String> KINDS =
      List.of(
          "discover",
          "offer",
          "request",
          "decline",
          "ack",
          "nak",
          "release",
          "inform",
          "forcerenew",
          "leasequery",
          "leaseunassigned",
          "leaseunknown",
          "leaseactive");

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return Lease.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(67, 68);
  }

  @Override
  public List<String> exampleDatagrams() {
    String head = "\1\6\0\0\0\0\7" + "\0".repeat(8);
    String tail = "\0".repeat(8) + "\2\0\0\0\0\2" + "\0".repeat(202) + "c\202Sc";
    return List.of(
        "\1" + head + "\0\0\0\0" + tail + "\65\1\1\14\1a\377",
        "\2" + head + "\12\0\0\62" + tail + "\65\1\2\63\4\0\0\16\20\3\4\12\0\0\1\377");
  }

  @Override
  public boolean mayStartWith(int first) {
    return first == 1 || first == 2;
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return end - at >= COOKIE_AT && mayStartWith(data[at]) && Wire.u8(data, at + 2) <= 16;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return end - at >= OPTIONS
        && Wire.i32(data, at + COOKIE_AT) == COOKIE
        && plausible(data, at, end);
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return onlyPlausible(
        (channel, datagram) ->
            read(datagram.data(), datagram.at(), datagram.end()).emit(channel, datagram));
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    try {
      return plausible(data, at, end) && read(data, at, end).show("DHCP", out);
    } catch (Malformed e) {
      return false;
    }
  }

  private Lease read(byte[] data, int at, int end) throws Malformed {
    Lease lease = new Lease(NAME, 4);
    ByteReader in = new ByteReader(NAME, data, at, end);
    lease.reply = in.u8() == 2;
    in.skip(1);
    int macLength = in.u8();
    in.skip(1);
    lease.id = in.u32();
    in.skip(4);
    byte[] held = lease.address(in);
    byte[] given = lease.address(in);
    in.skip(4);
    lease.relay = lease.address(in);
    lease.mac = Lease.take(in, macLength);

    byte[][] options = new byte[LAST_READ + 1][];
    Arrays.fill(options, Lease.NONE);
    if (probe(data, at, end)) {
      boolean whole = collect(data, at + OPTIONS, end, options);
      int overload = options[OVERLOAD].length == 1 ? options[OVERLOAD][0] : 0;
      whole &= (overload & 1) == 0 || collect(data, at + FILE, at + COOKIE_AT, options);
      whole &= (overload & 2) == 0 || collect(data, at + SNAME, at + FILE, options);
      lease.note = whole ? null : "an option runs past the end";
    }
    int type = options[TYPE].length == 0 ? 0 : Wire.u8(options[TYPE], 0);
    lease.kind =
        type == 0
            ? (lease.reply ? "bootreply" : "bootrequest")
            : type <= KINDS.size() ? KINDS.get(type - 1) : "other";
    lease.failed = lease.kind.equals("nak");
    lease.address =
        given.length > 0 ? given : options[REQUESTED].length == 4 ? options[REQUESTED] : held;
    lease.seconds = options[LEASE].length == 4 ? Wire.u32(options[LEASE], 0) : -1;
    lease.clientId = options[CLIENT_ID];
    lease.host = text(options[HOST]);
    lease.server = options[SERVER];
    lease.netmask = options[NETMASK];
    lease.routers = options[ROUTERS];
    lease.dnsServers = options[DNS_SERVERS];
    lease.error = lease.failed || lease.kind.equals("decline") ? text(options[MESSAGE]) : "";
    return lease;
  }

  /** Joins the parts of each option (RFC 3396), and says whether the last one was whole. */
  private static boolean collect(byte[] data, int start, int end, byte[][] options) {
    for (int at = start; at < end && Wire.u8(data, at) != END; ) {
      int code = Wire.u8(data, at++);
      if (code != 0) {
        if (at == end || Wire.u8(data, at) >= end - at) {
          return false;
        }
        int length = Wire.u8(data, at++);
        if (code <= LAST_READ) {
          int before = options[code].length;
          options[code] = Arrays.copyOf(options[code], before + length);
          System.arraycopy(data, at, options[code], before, length);
        }
        at += length;
      }
    }
    return true;
  }

  private static String text(byte[] option) {
    return new ByteReader(NAME, option, 0, option.length).terminated();
  }
}
