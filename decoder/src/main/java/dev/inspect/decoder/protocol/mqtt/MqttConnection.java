package dev.inspect.decoder.protocol.mqtt;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.FramedParser;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.protocol.mqtt.MqttPacket.PacketType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads both directions, and pairs their packets. Either end may ask, with ids of its own. */
final class MqttConnection implements Session {
  /** These stand for an id, for the requests that have none. */
  private static final int LOGIN = -2;

  private static final int PING = -3;
  private static final int MAX_LABEL = 256;

  private static final class Call extends Request {
    private final PacketType type;
    private final String topic;

    private final boolean delivery;

    Call(long time, PacketType type, String topic, boolean delivery) {
      super(time, (type + " " + topic).strip());
      this.type = type;
      this.topic = topic;
      this.delivery = delivery;
    }

    @Override
    public String operation() {
      return (type + " " + Operations.withoutIds(topic, '/')).strip();
    }

    /** A subscriber may leave at any time, and its broker keeps what it has not acknowledged. */
    @Override
    public boolean patient() {
      return type == PacketType.PINGREQ || delivery;
    }

    @Override
    protected long cost() {
      return ChargedCache.cost(label()) + ChargedCache.cost(topic);
    }
  }

  private final Requests<Call> ofClient;
  private final Requests<Call> ofServer;
  private int level = MqttPacket.UNKNOWN;

  MqttConnection(Account account) {
    ofClient = new Requests<>(account);
    ofServer = new Requests<>(account);
  }

  @Override
  public Parser parser(Channel channel) {
    return channel.fromClient()
        ? new Reader(channel, ofClient, ofServer)
        : new Reader(channel, ofServer, ofClient);
  }

  private final class Reader extends FramedParser {
    private final Requests<Call> own;
    private final Requests<Call> peers;
    private final ChargedCache<String, String> aliases;
    private int first;

    Reader(Channel channel, Requests<Call> own, Requests<Call> peers) {
      super(channel);
      this.own = own;
      this.peers = peers;
      aliases = new ChargedCache<>(channel.account());
    }

    @Override
    protected int header(byte[] data, int at, int end) throws Malformed {
      int body = MqttSignature.headerEnd(data, at, end);
      if (body < 0) {
        throw new Malformed(Mqtt.NAME, "not the start of a packet");
      } else if (body == 0) {
        return at;
      }
      first = Wire.u8(data, at);
      expect(MqttSignature.length(data, at, body));
      return body;
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      return Match.of(after == After.SEGMENT && MqttSignature.isSegment(data, at, end, true));
    }

    @Override
    protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
      MqttPacket packet = new MqttPacket(first, frame, level);
      level = packet.level;
      String alias = packet.properties.get(MqttProperties.TOPIC_ALIAS);
      if (alias != null && packet.type == PacketType.PUBLISH) {
        String topic = packet.topics.get(0);
        if (topic.isEmpty()) {
          packet.topics.set(0, Objects.requireNonNullElse(aliases.get(alias), ""));
        } else {
          aliases.put(alias, topic, ChargedCache.cost(alias) + ChargedCache.cost(topic));
        }
      }
      Message message = MqttWords.message(packet).cut(why);
      pair(packet, message);
      channel.emit(message);
    }

    private void pair(MqttPacket packet, Message message) {
      switch (packet.type) {
        case CONNECT -> ask(LOGIN, packet, message);
        case PINGREQ -> ask(PING, packet, message);
        case PUBLISH, SUBSCRIBE, UNSUBSCRIBE -> {
          Call earlier = packet.duplicate ? own.get(packet.id) : null;
          if (earlier != null) {
            message.belongsTo(earlier, Role.RETRY);
          } else if (packet.id >= 0) {
            ask(packet.id, packet, message);
          }
        }
        case CONNACK -> message.answers(peers.take(LOGIN));
        case PINGRESP -> message.answers(peers.take(PING));
        case AUTH -> message.belongsTo(peers.get(LOGIN), Role.INTERIM);
        case PUBREL -> message.belongsTo(own.get(packet.id), Role.INTERIM);
        case PUBREC -> answer(packet.id, message, message.failed() ? Role.REPLY : Role.PART);
        case DISCONNECT -> {}
        default -> answer(packet.id, message, Role.REPLY);
      }
    }

    private void ask(int id, MqttPacket packet, Message message) {
      String topic = packet.topics.isEmpty() ? "" : Scan.shorten(packet.topics.get(0), MAX_LABEL);
      Call call = new Call(channel.time(), packet.type, topic, !channel.fromClient());
      own.put(id, call);
      message.asks(call);
    }

    private void answer(int id, Message message, Role role) {
      Call call = role == Role.REPLY ? peers.take(id) : peers.get(id);
      message.about(call == null ? "" : call.topic).answers(call, role);
    }
  }
}
