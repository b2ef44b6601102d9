package dev.inspect.decoder.protocol.dhcp;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import dev.inspect.decoder.text.Addresses;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/**
 * DHCPv6 (RFC 8415). A message that a relay agent has wrapped is shown as itself.
 *
 * <pre>
 * | type 1 | transaction 3 | options |       | type 1 | hops 1 | link 16 | peer 16 | options |
 * </pre>
 */
public final class Dhcpv6 implements DatagramProtocol {
  private static final String NAME = "dhcpv6";
  private static final int RELAY_FORWARD = 12;
  private static final int RELAY_REPLY = 13;
  private static final int RELAY_HEADER = 34;
  private static final int MAX_HOPS = 32;

  private static final int CLIENT_ID = 1;
  private static final int IA_NA = 3;
  private static final int IA_TA = 4;
  private static final int IA_ADDRESS = 5;
  private static final int RELAY_MESSAGE = 9;
  private static final int STATUS = 13;
  private static final int DNS_SERVERS = 23;
  private static final int IA_PD = 25;
  private static final int IA_PREFIX = 26;
  private static final int FQDN = 39;

  /** By type, from 1. */
  private static final List<String> KINDS =
      List.of(
          "solicit",
          "advertise",
          "request",
          "confirm",
          "renew",
          "rebind",
          "reply",
          "release",
          "decline",
          "reconfigure",
          "information_request",
          "relay_forward",
          "relay_reply",
          "leasequery",
          "leasequery_reply");

  private static final List<String> STATUSES =
      List.of(
          "Success",
          "UnspecFail",
          "NoAddrsAvail",
          "NoBinding",
          "NotOnLink",
          "UseMulticast",
          "NoPrefixAvail");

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
    return List.of(546, 547);
  }

  @Override
  public List<String> exampleDatagrams() {
    String client = "\0\0\7\0\1\0\12\0\3\0\1\2\0\0\0\0\2";
    String address = "\0\5\0\30\375" + "\0".repeat(14) + "\120\0\0\16\20\0\0\34\40";
    return List.of("\1" + client, "\2" + client + "\0\3\0\50" + "\0".repeat(12) + address);
  }

  @Override
  public boolean mayStartWith(int first) {
    return first >= 1 && first <= KINDS.size();
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return offset != 4 || value == 0;
  }

  private static boolean isRelayed(int type) {
    return type == RELAY_FORWARD || type == RELAY_REPLY;
  }

  /** No option has a number past a byte's yet. */
  @Override
  public boolean plausible(byte[] data, int at, int end) {
    int options = at + (isRelayed(data[at]) ? RELAY_HEADER : 4);
    return mayStartWith(data[at]) && end - options >= 4 && data[options] == 0;
  }

  /** Its options must fill the datagram, and one must be a client's DUID with a MAC address. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    boolean client = false;
    int next = at + 4;
    for (; end - next >= 4 && data[next] == 0; next += 4 + Wire.u16(data, next + 2)) {
      client |=
          end - next >= 14
              && data[next + 1] == CLIENT_ID
              && macAt(data, next + 4, Wire.u16(data, next + 2)) > 0;
    }
    return client && next == end && mayStartWith(data[at]) && !isRelayed(data[at]);
  }

  /** Where a DUID has an Ethernet address, or 0. */
  private static int macAt(byte[] data, int at, int length) {
    int form = length < 4 ? 0 : Wire.i32(data, at);
    return form == 0x10001 && length == 14 ? 8 : form == 0x30001 && length == 10 ? 4 : 0;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return onlyPlausible(
        (channel, datagram) -> read(new ByteReader(NAME, datagram)).emit(channel, datagram));
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    try {
      return plausible(data, at, end)
          && read(new ByteReader(NAME, data, at, end)).show("DHCPv6", out);
    } catch (Malformed e) {
      return false;
    }
  }

  private Lease read(ByteReader datagram) throws Malformed {
    Lease lease = new Lease(NAME, 16);
    ByteReader in = datagram;
    for (int hops = 0; isRelayed(in.peek()) && hops < MAX_HOPS; hops++) {
      in.skip(2);
      lease.relay = lease.address(in);
      in.skip(16);
      while (in.u16() != RELAY_MESSAGE) {
        in.skip(in.u16());
      }
      in = in.slice(in.u16());
    }
    int type = in.peek();
    lease.id = in.u32() & 0xff_ffff;
    lease.kind = mayStartWith(type) ? KINDS.get(type - 1) : "other";
    lease.reply = lease.kind.equals("advertise") || lease.kind.endsWith("reply");
    options(in, lease, 0);
    // One association may be refused while another is granted.
    lease.failed = !lease.error.isEmpty() && lease.seconds <= 0;
    return lease;
  }

  /** Associations hold addresses, and both hold a status. */
  private static void options(ByteReader in, Lease lease, int depth) throws Malformed {
    while (in.hasRemaining() && depth <= 2) {
      int code = in.u16();
      ByteReader value = in.slice(in.u16());
      switch (code) {
        case CLIENT_ID -> {
          byte[] duid = Lease.take(value, value.remaining());
          int mac = macAt(duid, 0, duid.length);
          lease.clientId = duid;
          lease.mac = mac == 0 ? Lease.NONE : Arrays.copyOfRange(duid, mac, duid.length);
        }
        case IA_NA, IA_TA, IA_PD -> {
          value.skip(code == IA_TA ? 4 : 12);
          options(value, lease, depth + 1);
        }
        case IA_ADDRESS -> {
          byte[] address = lease.address(value);
          value.skip(4);
          long valid = value.u32();
          if (lease.address.length == 0) {
            lease.address = address;
            lease.seconds = valid;
          }
          options(value, lease, depth + 1);
        }
        case IA_PREFIX -> {
          value.skip(4);
          long valid = value.u32();
          int bits = value.u8();
          lease.prefix = Addresses.ip(value.data(), value.skip(16), 16) + "/" + bits;
          lease.seconds = lease.address.length == 0 ? valid : lease.seconds;
        }
        case STATUS -> {
          int status = value.u16();
          if (status != 0) {
            String name = status < STATUSES.size() ? STATUSES.get(status) : "status " + status;
            lease.error = value.hasRemaining() ? name + ": " + value.rest() : name;
          }
        }
        case DNS_SERVERS -> lease.dnsServers = Lease.take(value, value.remaining());
        case FQDN -> {
          StringJoiner name = new StringJoiner(".");
          value.skip(1);
          while (value.peek() > 0) {
            name.add(value.string(Math.min(value.u8(), value.remaining())));
          }
          lease.host = name.toString();
        }
        default -> {}
      }
    }
  }
}
