package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.message.RawStream;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.protocol.coap.Coap;
import dev.inspect.decoder.protocol.dhcp.Dhcp;
import dev.inspect.decoder.protocol.dhcp.Dhcpv6;
import dev.inspect.decoder.protocol.dns.Dns;
import dev.inspect.decoder.protocol.http.Http1;
import dev.inspect.decoder.protocol.http.Http2;
import dev.inspect.decoder.protocol.http.WebSocket;
import dev.inspect.decoder.protocol.kafka.Kafka;
import dev.inspect.decoder.protocol.media.Rtcp;
import dev.inspect.decoder.protocol.media.Rtp;
import dev.inspect.decoder.protocol.media.Sip;
import dev.inspect.decoder.protocol.media.Stun;
import dev.inspect.decoder.protocol.mongodb.Mongodb;
import dev.inspect.decoder.protocol.mqtt.Mqtt;
import dev.inspect.decoder.protocol.mysql.Mysql;
import dev.inspect.decoder.protocol.nats.Nats;
import dev.inspect.decoder.protocol.ntp.Ntp;
import dev.inspect.decoder.protocol.postgres.Postgres;
import dev.inspect.decoder.protocol.quic.Quic;
import dev.inspect.decoder.protocol.redis.Redis;
import dev.inspect.decoder.protocol.statsd.Statsd;
import dev.inspect.decoder.protocol.syslog.Syslog;
import dev.inspect.decoder.protocol.tls.Tls;
import dev.inspect.decoder.select.Ports;
import java.util.ArrayList;
import java.util.List;

/** The known protocols. */
public final class Protocols {
  /** Each is asked in turn whether it recognises some traffic. Register a new protocol here. */
  public static final List<Protocol> ALL =
      List.of(
          new Http1(),
          new Http2(),
          new WebSocket(),
          new Tls(),
          new Quic(),
          new ProxyHeader(),
          new JsonRpc(),
          new Nats(),
          new Redis(),
          new Dns(),
          new Postgres(),
          new Mysql(),
          new Mongodb(),
          new Kafka(),
          new Mqtt(),
          new Dhcp(),
          new Dhcpv6(),
          new Ntp(),
          new Stun(),
          new Sip(),
          new Rtp(),
          new Rtcp(),
          new Syslog(),
          new Statsd(),
          new Coap(),
          RawStream.PROTOCOL,
          new Framing());

  private Protocols() {}

  /**
   * Takes values of {@code --as}, each {@code PORTS=PROTOCOL}, or throws an {@link
   * IllegalArgumentException} that says what to fix.
   */
  public static ProtocolMap map(List<String> assignments) {
    List<ProtocolMap.Assignment> parsed = new ArrayList<>();
    for (String text : assignments) {
      String[] parts = text.split("=", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException(
            "'" + text + "' is not PORT=PROTOCOL: write 8080=http or 9000=lines");
      }
      parsed.add(new ProtocolMap.Assignment(Ports.parse(parts[0]), named(parts[1])));
    }
    return new ProtocolMap(ALL, parsed);
  }

  private static Protocol named(String text) {
    for (Protocol protocol : ALL) {
      Protocol named = protocol.configure(text);
      if (named != null) {
        return named;
      }
    }
    throw new IllegalArgumentException("'" + text + "' is not a protocol: use " + forms());
  }

  /** Everything that {@code --as} takes, as a list for people. */
  public static String forms() {
    List<String> forms = new ArrayList<>();
    for (Protocol protocol : ALL) {
      forms.addAll(protocol.forms());
    }
    String last = forms.remove(forms.size() - 1);
    return String.join(", ", forms) + " or " + last;
  }
}
