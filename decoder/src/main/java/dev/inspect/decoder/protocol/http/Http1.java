package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * HTTP/1.0 and 1.1 (RFC 9112), and SHOUTcast's variant. Each message's first line says its role.
 */
public final class Http1 implements StreamProtocol {
  static final String NAME = "http";
  private static final List<String> METHODS =
      List.of(
          "GET ", "POST ", "PUT ", "HEAD ", "DELETE ", "OPTIONS ", "PATCH ", "CONNECT ", "TRACE ");
  private static final int MAX_METHOD = 24;

  /** A usual method with a target this long needs no version after it to be recognised. */
  private static final int LONG_TARGET = 2 << 10;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return HttpFields.HTTP;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "POST /users/7 HTTP/1.1\r\nHost: a.test\r\nContent-Length: 2\r\n\r\nhi",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return startLine(data, at, end);
  }

  @Override
  public Session open(Account account) {
    Http1Reader.Connection connection = new Http1Reader.Connection(account);
    return channel -> new Http1Reader(channel, connection);
  }

  /** For a protocol that an Upgrade leads to: reads that handshake first, if it is there. */
  static Session orHandshake(Account account, Session direct) {
    Session handshake = new Http1().open(account);
    return channel ->
        new Parser(channel) {
          private final Parser frames = direct.parser(channel);

          @Override
          public int parse(byte[] data, int at, int end) {
            Match http = startLine(data, at, end);
            if (http != Match.MAYBE) {
              // The session must not keep this parser, and with it the handshake's, alive.
              Parser next = frames;
              channel.handOver(http == Match.YES ? handshake : same -> next);
            }
            return at;
          }

          @Override
          public void abandon(Cutoff why) {
            frames.abandon(why);
          }

          @Override
          public Match resumesAt(byte[] data, int at, int end, After after) {
            boolean http = after == After.SEGMENT && startLine(data, at, end) == Match.YES;
            return http ? Match.YES : frames.resumesAt(data, at, end, after);
          }
        };
  }

  static Match startLine(byte[] data, int at, int end) {
    return statusLine(data, at, end).or(requestLine(data, at, end));
  }

  static Match statusLine(byte[] data, int at, int end) {
    return Match.prefix("HTTP/1.# ###", data, at, end).or(Match.prefix("ICY ###", data, at, end));
  }

  /** Matches in the middle of other bytes, where any capital letters might pass for a method. */
  static Match usualStartLine(byte[] data, int at, int end) {
    if (data[at] < 'C' || data[at] > 'T') {
      return Match.NO;
    }
    Match status = Match.prefix("HTTP/1.# ###", data, at, end);
    return usualMethod(data, at, end) == Match.NO ? status : status.or(requestLine(data, at, end));
  }

  private static Match usualMethod(byte[] data, int at, int end) {
    Match match = Match.NO;
    for (String method : METHODS) {
      match = match.or(Match.prefix(method, data, at, end));
    }
    return match;
  }

  private static Match requestLine(byte[] data, int at, int end) {
    int i = at;
    while (i < end && i - at < MAX_METHOD && isMethodByte(data[i], i == at)) {
      i++;
    }
    if (i == end) {
      return Match.MAYBE;
    } else if (i - at < 3 || data[i] != ' ') {
      return Match.NO;
    }
    int target = ++i;
    for (; i < end && (data[i] & 0xff) > ' '; i++) {
      if (i - target == LONG_TARGET) {
        return Match.of(
            usualMethod(data, at, end) == Match.YES
                && (data[target] == '/' || data[target] == 'h'));
      }
    }
    return Match.prefix(" HTTP/1.#", data, i, end);
  }

  private static boolean isMethodByte(byte b, boolean first) {
    return (b >= 'A' && b <= 'Z') || (!first && (b == '-' || b == '_'));
  }
}
