package dev.inspect.decoder.protocol.coap;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import java.util.List;

/** Pairs the requests and responses of one flow. Either end may ask. */
final class CoapSession implements DatagramSession {
  private static final class CoapRequest extends Request {
    final int id;
    final String method;
    final String target;

    CoapRequest(long time, CoapMessage asked) {
      super(time, "");
      id = asked.id;
      method = asked.method();
      target = Scan.shorten(asked.safeTarget(), 1024);
    }

    @Override
    public String operation() {
      int query = target.indexOf('?');
      return method
          + " "
          + Operations.withoutIds(query < 0 ? target : target.substring(0, query), '/');
    }

    @Override
    public boolean identifiedBy(Field field) {
      return List.of("id", "target", "confirmable").contains(field.name());
    }

    @Override
    protected long cost() {
      return 16 + Footprint.of(target);
    }
  }

  private final Requests<CoapRequest> requests;

  /** The latest request, which a reset or a response with no token is taken to be for. */
  private String latest = "";

  CoapSession(Account account) {
    requests = new Requests<>(account);
    account.chargeState(64);
  }

  @Override
  public void read(Channel channel, Payload datagram) {
    CoapMessage sent = CoapMessage.read(datagram.data(), datagram.at(), datagram.end());
    if (sent == null) {
      channel.unparsed(datagram.data(), datagram.at(), datagram.end());
      return;
    }
    Message message = sent.message();
    String token = sent.token();
    String asker = channel.fromClient() == sent.isRequest() ? ">" : "<";
    String key = asker + (token.isEmpty() ? "#" + sent.id : token);
    if (sent.isRequest()) {
      ask(key, sent, message, channel.time());
    } else if (sent.code != 0) {
      boolean separate = token.isEmpty() && sent.type != CoapMessage.ACK;
      CoapRequest request =
          requests.take(separate && latest.startsWith(asker + "#") ? latest : key);
      if (request != null) {
        message
            .with(CoapMessage.METHOD, request.method)
            .with(CoapMessage.TARGET, request.target)
            .about(request.method + " " + request.target);
      }
      // Later notifications of an observer belong to no call.
      message.answers(request, request == null && sent.observe >= 0 ? Role.NONE : Role.REPLY);
    } else if (sent.type == CoapMessage.RESET && latest.startsWith(asker)) {
      CoapRequest request = requests.get(latest);
      if (request != null && request.id == sent.id) {
        message.failed(true).answers(requests.take(latest));
      }
    }
    channel.emit(message);
  }

  private void ask(String key, CoapMessage sent, Message message, long time) {
    CoapRequest earlier = requests.get(key);
    if (earlier != null && earlier.id == sent.id) {
      message.belongsTo(earlier, Role.RETRY);
    } else if (!sent.declinesResponse) {
      CoapRequest request = new CoapRequest(time, sent);
      requests.put(key, request);
      latest = key;
      message.asks(request);
    }
  }
}
