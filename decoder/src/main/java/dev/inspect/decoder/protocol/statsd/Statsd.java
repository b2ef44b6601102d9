package dev.inspect.decoder.protocol.statsd;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** StatsD: lines such as {@code name:value|type|@rate|#tags}. Other lines are shown as data. */
public final class Statsd implements DatagramProtocol {
  static final String NAME = "statsd";

  /** How many bytes of a datagram's metrics a packet's line gives. */
  private static final int LINE = 400;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return StatsdLine.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(8125);
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of("orders:1|c|@0.5|#env:prod\ncheckout,shop=7:12.5|ms\n_e{2,2}:up|v2\n_sc|db|0");
  }

  @Override
  public boolean mayStartWith(int first) {
    return (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_';
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return (value > '"' && value < 0x7f) || value == '\n' || value == '\r';
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return StatsdLine.read(data, at, lineEnd(data, at, end)) != null;
  }

  /** Every line must be one, and the first must start with plain ASCII. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    for (int i = 1; i < Math.min(SCREENED, end - at); i++) {
      if (!mayHave(i, data[at + i])) {
        return false;
      }
    }
    if (!mayStartWith(data[at]) || Scan.indexOf(data, at, end, '|') < 0) {
      return false;
    }
    for (int line = at; line < end; line = lineEnd(data, line, end) + 1) {
      if (!plausible(data, line, end)) {
        return false;
      }
    }
    return true;
  }

  private static int lineEnd(byte[] data, int at, int end) {
    int feed = Scan.indexOf(data, at, end, '\n');
    return feed < 0 ? end : feed;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    if (account.budget().headsOnly()) {
      return DatagramSession.UNREAD;
    }
    return onlyPlausible(
        (channel, datagram) -> {
          byte[] data = datagram.data();
          for (int at = datagram.at(), stop; at < datagram.end(); at = stop + 1) {
            stop = lineEnd(data, at, datagram.end());
            StatsdLine line = StatsdLine.read(data, at, stop);
            if (line == null) {
              channel.unparsed(data, at, stop);
            } else {
              List<Message> messages = line.messages();
              messages
                  .get(0)
                  .payload(Payload.of(data, at, Math.min(stop + 1, datagram.end())))
                  .shown(Message.Shown.ON_REQUEST);
              messages.forEach(channel::emit);
            }
          }
        });
  }

  @Override
  public boolean summarize(byte[] data, int start, int end, Synopsis out) {
    Phrase words = new Phrase();
    int at = start;
    for (int stop; at < end && words.length() < LINE; at = stop + 1) {
      stop = lineEnd(data, at, end);
      StatsdLine line = StatsdLine.read(data, at, stop);
      if (line != null) {
        line.summarize(at == start ? words : words.words("; "));
      } else if (at == start) {
        return false;
      } else if (stop > at) {
        words.words("; ").text(data, at, stop);
      }
    }
    return (at < end ? words.words("; ...") : words).show("StatsD", false, out);
  }
}
