package dev.inspect.decoder.protocol.dhcp;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What a DHCP message of either version says about a client and its address. */
final class Lease {
  static final Schema FIELDS = new Schema();
  private static final Field ID = FIELDS.add(Field.number("id", "The transaction's id."));
  private static final Field CLIENT_MAC =
      FIELDS.add(Field.address("client_mac", "The client's hardware address."));
  private static final Field CLIENT_ID =
      FIELDS.add(Field.text("client_id", "The client's identifier or DUID, in hex."));
  private static final Field HOST = FIELDS.add(Field.text("host", "The client's name."));
  private static final Field ADDRESS =
      FIELDS.add(
          Field.address(
              "address",
              "The address that is given, asked for or given back; of several, the first."));
  private static final Field PREFIX =
      FIELDS.add(Field.text("prefix", "The IPv6 prefix that is delegated."));
  private static final Field LEASE =
      FIELDS.add(Field.duration("lease", "How long that is valid; 4294967295 stands for ever."));
  private static final Field SERVER =
      FIELDS.add(Field.address("server_address", "The IPv4 server's identifier."));
  private static final Field RELAY =
      FIELDS.add(
          Field.address("relay_address", "The address of the relay agent nearest the client."));
  private static final Field NETMASK = FIELDS.add(Field.address("netmask", "The subnet's mask."));
  private static final Field ROUTERS =
      FIELDS.add(Field.address("routers", "The default routers.").repeated());
  private static final Field DNS_SERVERS =
      FIELDS.add(Field.address("dns_servers", "The name servers.").repeated());

  static final byte[] NONE = {};
  private static final long FOR_EVER = 0xffff_ffffL;

  String kind = "";
  boolean reply;
  long id;
  byte[] mac = NONE;
  byte[] clientId = NONE;
  String host = "";
  byte[] address = NONE;
  String prefix = "";
  long seconds = -1;
  byte[] server = NONE;
  byte[] relay = NONE;
  byte[] netmask = NONE;
  byte[] routers = NONE;
  byte[] dnsServers = NONE;
  String error = "";
  boolean failed;
  @Nullable String note;

  private final String protocol;
  private final int width;

  /** {@code width} is the length of an address. */
  Lease(String protocol, int width) {
    this.protocol = protocol;
    this.width = width;
  }

  static byte[] take(ByteReader in, int count) throws Malformed {
    return Arrays.copyOfRange(in.data(), in.skip(count), in.position());
  }

  /** Reads an address, of which all zeros are none. */
  byte[] address(ByteReader in) throws Malformed {
    byte[] bytes = take(in, width);
    return Arrays.equals(bytes, new byte[width]) ? NONE : bytes;
  }

  /** Emits the message, with a latency if it is a reply. */
  void emit(Channel channel, Payload datagram) {
    Message message = message().payload(datagram).shown(Message.Shown.NEVER);
    long key = (long) Arrays.hashCode(width == 4 ? mac : clientId) << 32 | id;
    if (reply) {
      message.answers(channel.expectations().request(key), Role.NONE);
    } else {
      channel.expectations().asked(key, channel.time());
    }
    channel.emit(message);
  }

  boolean show(String title, Synopsis out) {
    return summary().show(title, failed, out);
  }

  private Message message() {
    return new Message(protocol, kind, summary().toString())
        .failed(failed)
        .note(note)
        .with(ID, id)
        .with(CLIENT_ID, HexFormat.of().formatHex(clientId))
        .with(HOST, host)
        .with(PREFIX, prefix)
        .with(MessageFields.ERROR, error)
        .with(this::describe);
  }

  private Phrase summary() {
    Phrase out = new Phrase().words(kind);
    if (address.length == width) {
      out.words(" ").endpoint(address, 0, width, Endpoints.NO_PORT);
    }
    if (!prefix.isEmpty()) {
      out.words(" ").words(prefix);
    }
    if (mac.length > 0) {
      out.words(reply ? " to " : " from ").mac(mac);
    }
    if (!host.isEmpty()) {
      out.words(" (").text(host).words(")");
    }
    if (reply && seconds == FOR_EVER) {
      out.words(" for ever");
    } else if (reply && seconds >= 0) {
      out.words(" for ").number(seconds).words(" s");
    }
    if (relay.length > 0) {
      out.words(" via ").endpoint(relay, 0, width, Endpoints.NO_PORT);
    }
    return error.isEmpty() ? out : out.words(": ").text(error);
  }

  private void describe(FieldVisitor out) {
    if (mac.length > 0) {
      out.mac(CLIENT_MAC, mac, 0, mac.length);
    }
    one(ADDRESS, address, out);
    if (seconds >= 0) {
      out.duration(LEASE, seconds * 1_000_000_000);
    }
    one(SERVER, server, out);
    one(RELAY, relay, out);
    one(NETMASK, netmask, out);
    all(ROUTERS, routers, out);
    all(DNS_SERVERS, dnsServers, out);
  }

  private void one(Field field, byte[] bytes, FieldVisitor out) {
    if (bytes.length == width) {
      out.ip(field, bytes, 0, width);
    }
  }

  private void all(Field field, byte[] bytes, FieldVisitor out) {
    if (bytes.length >= width) {
      out.beginList(field);
      for (int at = 0; at + width <= bytes.length; at += width) {
        out.ip(Field.ITEM, bytes, at, width);
      }
      out.endList();
    }
  }
}
