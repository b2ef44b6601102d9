package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.Transactions;
import org.jspecify.annotations.Nullable;

/** Pairs the STUN messages of one flow, and on TCP finds where each ends. */
final class StunSession implements Session {
  private final Transactions transactions;

  /** What reads the peer's own bytes, once the connection is bound to one (RFC 6062). */
  private @Nullable Session bound;

  StunSession(Account account) {
    transactions = new Transactions(account);
  }

  void emit(Channel channel, StunMessage sent) {
    Message message = paired(sent, channel.time());
    Payload inner = sent.payload;
    if (inner != null && Stun.isMessage(inner.data(), inner.at(), inner.end())) {
      // An ICE check on its way through the relay.
      Message check =
          paired(new StunMessage(inner.data(), inner.at(), inner.end()), channel.time())
              .carriedBy(message);
      channel.emit(message);
      channel.emit(check);
    } else {
      channel.emit(message);
    }
  }

  private Message paired(StunMessage sent, long time) {
    Message message = sent.message();
    if (sent.messageClass == StunMessage.REQUEST) {
      transactions.ask(sent.transaction(), new Request(time, sent.method), message, true);
    } else if (sent.messageClass == StunMessage.SUCCESS
        || sent.messageClass == StunMessage.FAILURE) {
      transactions.answer(sent.transaction(), message);
    }
    return message;
  }

  @Override
  public Parser parser(Channel channel) {
    return new Parser(channel) {
      @Override
      public int parse(byte[] data, int at, int end) throws Malformed {
        if (bound != null) {
          channel.handOver(bound);
          return at;
        }
        boolean relayed = (data[at] & 0xc0) == 0x40;
        Match match = relayed ? Match.prefix("????", data, at, end) : Stun.starts(data, at, end);
        if (match == Match.NO) {
          throw new Malformed(Stun.NAME, "expected a message or a channel's data");
        }
        int length =
            match == Match.MAYBE
                ? Integer.MAX_VALUE
                : Stun.padded(Wire.u16(data, at + 2)) + (relayed ? 4 : Stun.HEADER);
        if (end - at < length) {
          return at;
        }
        StunMessage sent = new StunMessage(data, at, at + length);
        emit(channel, sent);
        if (sent.messageClass == StunMessage.SUCCESS && sent.method.equals("ConnectionBind")) {
          bound = channel.recognition();
        }
        return at + length;
      }

      @Override
      public Match resumesAt(byte[] data, int at, int end, After after) {
        return after == After.SEGMENT && Stun.isChannelData(data, at, end)
            ? Match.YES
            : Stun.starts(data, at, end);
      }
    };
  }
}
