package dev.inspect.decoder.protocol.kafka;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.ClientServerSession;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.FramedParser;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import org.jspecify.annotations.Nullable;

/** Reads both directions, and pairs them by the correlation id. */
final class KafkaConnection extends ClientServerSession {
  private static final class Call extends Request {
    final KafkaApi api;
    private final boolean patient;

    Call(long time, String label, KafkaApi api, boolean patient) {
      super(time, label);
      this.api = api;
      this.patient = patient;
    }

    @Override
    public boolean patient() {
      return patient;
    }

    @Override
    public boolean identifiedBy(Field field) {
      return field == KafkaFields.TOPICS;
    }

    @Override
    protected long cost() {
      return 32 + ChargedCache.cost(label());
    }
  }

  private final Requests<Call> waiting;
  private final KafkaTopicNames topicNames;

  /** After the first version of the SASL handshake, its tokens come with no header. */
  private boolean bareTokens;

  KafkaConnection(Account account) {
    super(Kafka.PORT);
    waiting = new Requests<>(account);
    topicNames = account.budget().shared(KafkaTopicNames.class, KafkaTopicNames::new);
  }

  @Override
  protected Parser client(Channel channel) {
    return new Client(channel);
  }

  @Override
  protected Parser server(Channel channel) {
    return new Server(channel);
  }

  private abstract static class Reader extends FramedParser {
    Reader(Channel channel) {
      super(channel);
    }

    @Override
    protected int header(byte[] data, int at, int end) throws Malformed {
      if (end - at < 4) {
        return at;
      } else if (Wire.u32(data, at) > KafkaSignature.MAX_LENGTH) {
        throw new Malformed(Kafka.NAME, "not the length of a message");
      }
      expect(Wire.u32(data, at));
      return at + 4;
    }

    void token(String kind) {
      channel.emit(new Message(Kafka.NAME, kind, "SASL token " + Secrets.MASK));
    }

    void emit(Message message, KafkaApi api, Payload frame, @Nullable Malformed problem) {
      if (problem != null) {
        message.note(frame.whole() ? problem.getMessage() : "only its start was read");
      }
      // A secret may lie anywhere in it.
      channel.emit(
          api.isSecret() ? message : message.payload(frame).shown(Message.Shown.ON_REQUEST));
    }
  }

  private final class Client extends Reader {
    Client(Channel channel) {
      super(channel);
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {

      return after == After.SEGMENT ? KafkaSignature.request(data, at, end, true) : Match.NO;
    }

    @Override
    protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
      // A request's API and version are small. PLAIN starts with a zero too, and then has names.
      bareTokens &= frame.kept() < 4 || (Wire.i32(frame.data(), frame.at()) & 0xff80_ffe0) != 0;
      if (bareTokens) {
        token("request");
        return;
      }
      ByteReader in = new ByteReader(Kafka.NAME, frame);
      KafkaApi api = KafkaApi.of(in.u16(), in.u16());
      int id = (int) in.u32();
      String client = in.string(Math.max(0, (short) in.u16()));
      KafkaContent content = new KafkaContent(topicNames);
      Malformed problem = null;
      try {
        api.readRequest(in, content);
      } catch (Malformed e) {
        problem = e;
      }
      content.endTopic();
      Message message =
          KafkaWords.request(api, content)
              .with(KafkaFields.ID, id)
              .with(KafkaFields.CLIENT_ID, client);
      if (content.acks != 0) {
        boolean unsure =
            problem != null && api.key() == KafkaApi.PRODUCE && content.topics.isEmpty();
        Call call =
            new Call(
                channel.time(), KafkaWords.operation(api, content), api, unsure || api.isPatient());
        waiting.put(id, call);
        message.asks(call);
      }
      emit(message.cut(why), api, frame, problem);
    }
  }

  private final class Server extends Reader {
    Server(Channel channel) {
      super(channel);
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      if (after != After.SEGMENT || data[at] < 0 || data[at] > 8) {
        return Match.NO;
      }
      return end - at < 8
          ? Match.MAYBE
          : Match.of(Wire.i32(data, at) >= 4 && waiting.get(Wire.i32(data, at + 4)) != null);
    }

    @Override
    protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
      if (bareTokens) {
        token("response");
        return;
      }
      ByteReader in = new ByteReader(Kafka.NAME, frame);
      int id = (int) in.u32();
      Call call = waiting.take(id);
      if (call == null) {
        Message message =
            new Message(Kafka.NAME, "response", "response " + id + ", whose request was not seen");
        channel.emit(
            message
                .with(KafkaFields.ID, id)
                .answers(null)
                .payload(frame)
                .shown(Message.Shown.NEVER)
                .cut(why));
        return;
      }
      KafkaContent content = new KafkaContent(topicNames);
      Malformed problem = null;
      try {
        call.api.readResponse(in, content);
      } catch (Malformed e) {
        problem = e;
      }
      content.endTopic();
      bareTokens =
          call.api.key() == KafkaApi.SASL_HANDSHAKE
              && call.api.version() == 0
              && content.error == 0;
      Message message =
          KafkaWords.response(call.api, content).with(KafkaFields.ID, id).answers(call);
      emit(message.openEnded(call.patient()).cut(why), call.api, frame, problem);
    }
  }
}
