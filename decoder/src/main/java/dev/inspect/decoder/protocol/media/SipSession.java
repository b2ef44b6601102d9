package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.Transactions;
import org.jspecify.annotations.Nullable;

/** Pairs the requests and responses of one flow, and on a stream finds where each ends. */
final class SipSession implements Session, DatagramSession {
  private final Account account;
  private final Transactions transactions;

  SipSession(Account account) {
    this.account = account;
    transactions = new Transactions(account);
  }

  @Override
  public void read(Channel channel, Payload datagram) {
    emit(channel, SipMessage.ofDatagram(account, datagram), null);
  }

  private void emit(Channel channel, SipMessage sent, @Nullable Cutoff why) {
    Message message = sent.message().cut(why);
    sent.announce(channel.expectations());
    if (sent.status >= 200) {
      transactions.answer(sent.transaction(), message);
    } else if (sent.status >= 0) {
      transactions.acknowledge(sent.transaction(), message);
    } else if (!sent.method.equals("ACK")) {
      boolean answeredHere = channel.isStream() || sent.isAnsweredAt(channel.sourcePort());
      transactions.ask(
          sent.transaction(),
          new Request(channel.time(), Scan.shorten(sent.method, 32)),
          message,
          answeredHere);
    }
    channel.emit(message);
  }

  @Override
  public Parser parser(Channel channel) {
    return new SipReader(channel);
  }

  private final class SipReader extends Parser {
    private final Body body = new Body(account);
    private @Nullable SipMessage head;
    private boolean inBody;

    SipReader(Channel channel) {
      super(channel);
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      int stop = inBody ? body.read(data, at, end) : line(data, at, end);
      if (inBody && body.awaited() == 0) {
        finish(null);
      }
      return stop;
    }

    private int line(byte[] data, int at, int end) throws Malformed {
      int start = head == null ? Sip.skipPadding(data, at, end) : at;
      if (start > at) {
        return start;
      }
      int feed = lineFeed(data, at, end);
      if (feed < 0) {
        return at;
      }
      int stop = Scan.trimEnd(data, at, feed);
      if (head == null) {
        if (Sip.starts(data, at, feed + 1).or(Sip.requestLine(data, at, feed + 1)) != Match.YES) {
          throw new Malformed(Sip.NAME, "expected a request line or a status line");
        }
        head = new SipMessage(account, Scan.string(data, at, stop));
      } else if (stop > at) {
        head.addLine(data, at, stop);
      } else {
        body.expect(Math.max(0, head.contentLength()));
        inBody = true;
      }
      return feed + 1;
    }

    private void finish(@Nullable Cutoff why) {
      SipMessage sent = head;
      head = null;
      inBody = false;
      if (sent != null) {
        emit(channel, sent.finish(body.take()), why);
      }
    }

    @Override
    public void abandon(Cutoff why) {
      finish(why);
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      return after == After.OTHER ? Match.NO : Sip.starts(data, at, end);
    }
  }
}
