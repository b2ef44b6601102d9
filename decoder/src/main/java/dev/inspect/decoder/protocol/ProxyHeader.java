package dev.inspect.decoder.protocol;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Preamble;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HAProxy's PROXY protocol, with which a load balancer names its client before that client's bytes.
 *
 * <pre>
 * 1:  PROXY TCP4 source destination source-port destination-port CRLF
 * 2:  | signature 12 | version, command 1 | family, transport 1 | length 2 | addresses | TLVs
 * </pre>
 */
public final class ProxyHeader implements Preamble {
  private static final Schema FIELDS = new Schema();
  private static final Field SOURCE =
      FIELDS.add(Field.address("real_src", "The address of the proxy's client."));
  private static final Field SOURCE_PORT = FIELDS.add(Field.number("real_sport", "Its port."));
  private static final Field DESTINATION =
      FIELDS.add(Field.address("real_dst", "The address that the client connected to."));
  private static final Field DESTINATION_PORT = FIELDS.add(Field.number("real_dport", "Its port."));
  private static final Field HOST =
      FIELDS.add(Field.text("host", "The name that the client asked for, if the proxy says."));
  private static final Field VERSION = FIELDS.add(Field.text("version", "`1` or `2`."));

  private static final String NAME = "proxy";
  private static final String SIGNATURE = "\r\n\r\n\0\r\nQUIT\n";
  private static final int MAX_LINE = 107;
  private static final int FIXED_PART = 16;
  private static final int LOCAL = 0x20;
  private static final int PROXY = 0x21;
  private static final int INET = 1;
  private static final int INET6 = 2;
  private static final int UNIX = 3;
  private static final int UNIX_ADDRESSES = 216;
  private static final int AUTHORITY = 2;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "PROXY TCP4 192.0.2.7 192.0.2.1 51000 80\r\nGET / HTTP/1.1\r\n\r\n",
        "HTTP/1.1 204 No Content\r\n\r\n");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return Match.prefix("PROXY TCP# ", data, at, end)
        .or(Match.prefix("PROXY UNKNOWN", data, at, end))
        .or(Match.prefix(SIGNATURE, data, at, end));
  }

  @Override
  public Session open(Account account) {
    return new Session() {
      private @Nullable Session next;

      @Override
      public Parser parser(Channel channel) {
        next = next == null ? channel.recognition() : next;
        return new Reader(channel, next);
      }
    };
  }

  @Override
  public Session before(Session next) {
    return channel -> new Reader(channel, next);
  }

  private final class Reader extends Parser {
    private final Session next;

    Reader(Channel channel, Session next) {
      super(channel);
      this.next = next;
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      Match match = recognize(channel, data, at, end);
      int stop =
          match != Match.YES ? at : data[at] == 'P' ? line(data, at, end) : block(data, at, end);
      if (match == Match.NO || stop > at) {
        channel.handOver(next);
      }
      return stop;
    }

    private int line(byte[] data, int at, int end) throws Malformed {
      int feed = lineFeed(data, at, Math.min(end, at + MAX_LINE));
      if (feed < 0 && end - at < MAX_LINE) {
        return at;
      } else if (feed < 0) {
        throw new Malformed(NAME, "the line is longer than " + MAX_LINE + " bytes");
      }
      String[] words = Scan.string(data, at, feed).strip().split(" ", -1);
      if (words[1].equals("UNKNOWN")) {
        emit(anonymous("an unknown client"), "1");
      } else if (words.length != 6) {
        throw new Malformed(NAME, "expected two addresses and two ports");
      } else {
        emit(named(address(words[2]), address(words[3]), port(words[4]), port(words[5])), "1");
      }
      return feed + 1;
    }

    private int block(byte[] data, int at, int end) throws Malformed {
      if (end - at < FIXED_PART || end - at < FIXED_PART + Wire.u16(data, at + 14)) {
        return at;
      }
      int stop = at + FIXED_PART + Wire.u16(data, at + 14);
      int command = Wire.u8(data, at + 12);
      int family = Wire.u8(data, at + 13) >> 4;
      ByteReader in = new ByteReader(NAME, data, at + FIXED_PART, stop);
      if (command == LOCAL) {
        emit(anonymous("the proxy itself"), "2");
      } else if (command != PROXY) {
        throw new Malformed(NAME, "an unknown version or command");
      } else if (family == INET || family == INET6) {
        int size = family == INET ? 4 : 16;
        emit(withHost(named(bytes(in, size), bytes(in, size), in.u16(), in.u16()), in), "2");
      } else if (family == UNIX) {
        in.skip(UNIX_ADDRESSES);
        emit(withHost(anonymous("a client on a Unix socket"), in), "2");
      } else {
        emit(anonymous("an unknown client"), "2");
      }
      return stop;
    }

    private void emit(Message message, String version) {
      channel.emit(message.with(VERSION, version));
    }
  }

  private static byte[] bytes(ByteReader in, int count) throws Malformed {
    return Arrays.copyOfRange(in.data(), in.skip(count), in.position());
  }

  private static Message withHost(Message message, ByteReader tlvs) throws Malformed {
    String host = "";
    while (tlvs.hasRemaining()) {
      int type = tlvs.u8();
      ByteReader value = tlvs.slice(tlvs.u16());
      host = type == AUTHORITY ? value.string(value.remaining()) : host;
    }
    return message.with(HOST, host).about(host);
  }

  private static Message anonymous(String who) {
    return new Message(NAME, "header", "for " + who);
  }

  private static Message named(byte[] source, byte[] destination, int from, int to) {
    Buffer text = new Buffer().ascii("for ");
    Addresses.endpoint(text, source, 0, source.length, from);
    Addresses.endpoint(text.ascii(" > "), destination, 0, destination.length, to);
    return new Message(NAME, "header", text.toString())
        .with(
            out -> {
              out.ip(SOURCE, source, 0, source.length);
              out.number(SOURCE_PORT, from);
              out.ip(DESTINATION, destination, 0, destination.length);
              out.number(DESTINATION_PORT, to);
            });
  }

  /** Java never looks up what is in brackets, and gives a mapped address back as IPv4. */
  private static byte[] address(String text) throws Malformed {
    try {
      if (text.chars().allMatch(c -> HexFormat.isHexDigit(c) || c == '.' || c == ':')) {
        return InetAddress.getByName(
                (text.contains(":") || !text.contains(".") ? "[" : "[::ffff:") + text + "]")
            .getAddress();
      }
    } catch (UnknownHostException e) {
      throw new Malformed(NAME, "an address is not valid");
    }
    throw new Malformed(NAME, "an address is not in digits");
  }

  private static int port(String text) throws Malformed {
    long port = Scan.number(text, 10);
    if (port < 0 || port > 0xffff) {
      throw new Malformed(NAME, "a port is not valid");
    }
    return (int) port;
  }
}
