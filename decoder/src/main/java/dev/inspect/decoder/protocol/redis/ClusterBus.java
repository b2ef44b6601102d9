package dev.inspect.decoder.protocol.redis;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads what the nodes of a cluster tell each other. Valkey's light header ends after 16 bytes.
 *
 * <pre>
 * | "RCmb" | length 4 | version 2 | port 2 | type 2 | count 2 | epochs 24 | sender 40 | ... | data
 * </pre>
 */
final class ClusterBus extends Parser {
  private static final String SIGNATURE = "RCmb????\0\1";
  private static final int TYPE = 12;
  private static final int SENDER = 40;
  private static final int ID_SIZE = 40;
  private static final int SHORT_ID = 8;
  private static final int DATA = 2256;
  private static final int LIGHT = 0x8000;
  private static final int LIGHT_HEADER = 16;
  private static final List<String> TYPES =
      List.of(
          "PING",
          "PONG",
          "MEET",
          "FAIL",
          "PUBLISH",
          "FAILOVER_AUTH_REQUEST",
          "FAILOVER_AUTH_ACK",
          "UPDATE",
          "MFSTART",
          "MODULE",
          "PUBLISHSHARD");

  private final Body body;

  ClusterBus(Channel channel) {
    super(channel);
    body = new Body(channel.account());
  }

  static Match startsMessage(byte[] data, int at, int end) {
    return Match.prefix(SIGNATURE, data, at, end);
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    if (body.awaited() == 0) {
      if (end - at < LIGHT_HEADER) {
        return at;
      } else if (startsMessage(data, at, end) == Match.NO
          || Wire.u32(data, at + 4) < LIGHT_HEADER) {
        throw new Malformed(Redis.NAME, "not a message of the cluster bus");
      }
      body.expect(Wire.u32(data, at + 4));
    }
    int stop = body.read(data, at, end);
    if (body.awaited() == 0) {
      emit(null);
    }
    return stop;
  }

  private void emit(@Nullable Cutoff why) {
    Payload sent = body.take();
    int type = Wire.u16(sent.data(), TYPE);
    boolean light = (type & LIGHT) != 0;
    type &= ~LIGHT;
    String name = type < TYPES.size() ? TYPES.get(type) : String.valueOf(type);
    String sender = light ? "" : text(sent, SENDER, ID_SIZE);
    int data = light ? LIGHT_HEADER : DATA;
    boolean publishes = name.startsWith("PUBLISH") && sent.kept() >= data + 8;
    String topic = publishes ? text(sent, data + 8, Wire.u32(sent.data(), data)) : "";
    String subject = name.equals("FAIL") ? text(sent, data, SHORT_ID) : topic;
    String summary =
        ("cluster " + name + " " + subject).strip()
            + (sender.isEmpty() ? "" : " from " + text(sent, SENDER, SHORT_ID));
    channel.emit(
        new Message(Redis.NAME, "cluster", summary)
            .with(Redis.COMMAND, name)
            .with(Redis.NODE, sender)
            .with(Redis.CHANNEL, topic)
            .payload(sent)
            .shown(Message.Shown.NEVER)
            .cut(why));
  }

  /** Returns "" for what was not kept. */
  private static String text(Payload sent, int at, long length) {
    int end = at + (int) Math.min(length, RespValue.MAX_WORD);
    return end > sent.kept() ? "" : Scan.string(sent.data(), at, end);
  }

  @Override
  public boolean skip(long missing) {
    boolean inside = body.skip(missing);
    if (inside && body.awaited() == 0) {
      emit(null);
    }
    return inside;
  }

  @Override
  public void abandon(Cutoff why) {
    if (body.awaited() > 0) {
      emit(why);
    }
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return startsMessage(data, at, end);
  }
}
