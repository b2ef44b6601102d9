package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes over the commonest messages of HTTP/1 when only heads are wanted: a request with no body,
 * and a response of a stated length, each with its head in one piece. Reading them in full doubled
 * the time of the view of flows. Anything else is left to {@link Http1Reader}.
 */
final class Http1Skimmer {
  private static final long NO_LENGTH = -1;
  private static final List<String> METHODS = List.of("GET", "DELETE", "HEAD", "OPTIONS");
  private static final int STATUS = "HTTP/1.1 ".length();
  private static final String VERSION = " HTTP/1.1\r";

  private final Channel channel;
  private final Requests<Exchange> requests;

  /** The request whose response is being passed over. */
  private @Nullable Exchange answered;

  private long length;
  private long left;

  Http1Skimmer(Channel channel, Requests<Exchange> requests) {
    this.channel = channel;
    this.requests = requests;
  }

  /** Whether a header may be one that says what follows the head, going by its name's length. */
  static boolean mayFrame(byte[] data, int at, int end) {
    return switch (data[at] | 0x20) {
      case 'c' ->
          isNamed("content-length", data, at, end) || isNamed("content-type", data, at, end);
      case 't' -> isNamed("transfer-encoding", data, at, end);
      case 'u' -> isNamed("upgrade", data, at, end);
      case 'e' -> isNamed("expect", data, at, end);
      default -> false;
    };
  }

  private static boolean isNamed(String name, byte[] data, int at, int end) {
    return end - at > name.length() && data[at + name.length()] == ':';
  }

  /** Whether a body is being passed over. */
  boolean inBody() {
    return answered != null;
  }

  /**
   * Takes a head whose first line ends at {@code feed}. Returns where the head ends, or {@code at}
   * if it is not a common one.
   */
  int head(byte[] data, int at, int feed, int end) {
    int stop = headers(data, feed + 1, end);
    boolean taken =
        stop >= 0 && (data[at + 1] == 'T' ? response(data, at, feed) : request(data, at, feed));
    return taken ? stop : at;
  }

  /** Returns where the headers end, with {@link #length} set; or -1. */
  private int headers(byte[] data, int from, int end) {
    length = NO_LENGTH;
    for (int at = from, feed; (feed = Scan.indexOf(data, at, end, '\n')) > at; at = feed + 1) {
      if (feed == at + 1) {
        return data[at] == '\r' ? feed + 1 : -1;
      } else if (Scan.isSpace(data[at]) || (mayFrame(data, at, feed) && !framing(data, at, feed))) {
        return -1;
      }
    }
    return -1;
  }

  /** Takes a length, or a type that is no stream of events; says no to any other header. */
  private boolean framing(byte[] data, int at, int feed) {
    if (startsWith("content-type: ", data, at, feed)) {
      return !startsWith(
          "text/e", data, Scan.skipSpace(data, at + "content-type: ".length(), feed), feed);
    } else if (length != NO_LENGTH
        || !startsWith("content-length: ", data, at, feed)
        || feed - at > 32) {
      return false;
    }
    int i = at + "content-length: ".length();
    for (; Scan.isDigit(data[i]); i++) {
      length = 10 * Math.max(0, length) + data[i] - '0';
    }
    return length != NO_LENGTH && i == feed - 1 && data[i] == '\r';
  }

  /** Compares in any case. */
  private static boolean startsWith(String lower, byte[] data, int at, int end) {
    boolean same = end - at >= lower.length();
    for (int i = 0; same && i < lower.length(); i++) {
      int b = data[at + i];
      same = (b >= 'A' && b <= 'Z' ? b | 0x20 : b) == lower.charAt(i);
    }
    return same;
  }

  private boolean request(byte[] data, int at, int feed) {
    int version = feed - VERSION.length();
    if (length > 0 || version <= at || Match.prefix(VERSION, data, version, feed) != Match.YES) {
      return false;
    }
    for (int i = 0; i < METHODS.size(); i++) {
      String method = METHODS.get(i);
      int target = at + method.length() + 1;
      if (target < version
          && Match.prefix(method, data, at, version) == Match.YES
          && data[target - 1] == ' '
          && data[target] == '/') {
        Exchange request =
            new Exchange(
                channel.time(),
                method,
                Scan.string(data, target, Scan.trimEnd(data, target, version)));
        requests.add(request);
        channel.emit(new Message(Http1.NAME, "request", "").asks(request));
        return true;
      }
    }
    return false;
  }

  private boolean response(byte[] data, int at, int feed) {
    if (length == NO_LENGTH || Match.prefix("HTTP/1.# ###", data, at, feed) != Match.YES) {
      return false;
    }
    int status =
        100 * data[at + STATUS] + 10 * data[at + STATUS + 1] + data[at + STATUS + 2] - 111 * '0';
    Exchange request = requests.peek();
    if (status < 200
        || status == 204
        || status == 304
        || request == null
        || request.method.equals("HEAD")
        || request.method.equals("CONNECT")) {
      return false;
    }
    answered = requests.next();
    left = length;
    pass(0);
    return true;
  }

  /** Takes bytes of the body, and returns where it stopped. */
  int body(int at, int end) {
    int count = (int) Math.min(left, end - at);
    pass(count);
    return at + count;
  }

  /** As {@link Parser#skip}. */
  boolean skip(long missing) {
    boolean within = missing <= left;
    if (within) {
      pass(missing);
    }
    return within;
  }

  private void pass(long count) {
    left -= count;
    if (left == 0) {
      finish(null);
    }
  }

  /** Ends the response, if one has begun. */
  void finish(@Nullable Cutoff why) {
    if (answered != null) {
      Message message = new Message(Http1.NAME, "response", "").answers(answered).cut(why);
      answered = null;
      channel.emit(why == null ? message : message.payload(Payload.of("").withLength(length)));
    }
  }
}
