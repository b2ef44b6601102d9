package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request or a response. Headers of one letter get their full names. */
final class SipMessage {
  static final Schema FIELDS = new Schema();
  private static final Field METHOD =
      FIELDS.add(Field.text("method", "The request's method; on its response too."));
  private static final Field TARGET = FIELDS.add(Field.text("target", "The request's URI."));
  private static final Field STATUS =
      FIELDS.add(Field.number("status", "The response's status code."));
  private static final Field REASON = FIELDS.add(Field.text("reason", "The words after it."));
  private static final Field CALL_ID =
      FIELDS.add(Field.text("call_id", "What all messages of a dialog share."));
  private static final Field MEDIA =
      FIELDS.add(Field.object("media", "What its SDP offers or accepts.", Sdp.FIELDS).repeated());

  private static final Map<Character, String> COMPACT =
      Map.of(
          'c',
          "Content-Type",
          'e',
          "Content-Encoding",
          'f',
          "From",
          'i',
          "Call-ID",
          'k',
          "Supported",
          'l',
          "Content-Length",
          'm',
          "Contact",
          's',
          "Subject",
          't',
          "To",
          'v',
          "Via");
  private static final Pattern BRANCH = Pattern.compile("(?i);\\s*+branch\\s*+=\\s*+([^;\\s]++)");
  private static final Pattern SENT_BY = Pattern.compile("[^;]*:\\s*+(\\d{1,5})\\s*+(?:;|$)");

  /** Negative in a request. */
  final int status;

  String method = "";

  private final Account account;
  private final Headers headers;
  private final String firstLine;
  private Payload body = Payload.of("");
  private @Nullable Sdp sdp;

  /** Takes a line that starts or ends with the version. */
  SipMessage(Account account, String firstLine) {
    this.account = account;
    this.firstLine = firstLine;
    headers = new Headers(account);
    int code = Sip.VERSION.length() + 1;
    status =
        firstLine.startsWith(Sip.VERSION) && firstLine.length() >= code + 3
            ? (int) Scan.number(firstLine.substring(code, code + 3), 10)
            : -1;
    account.charge(cost());
  }

  private long cost() {
    return 256 + Footprint.of(firstLine);
  }

  /** With no Content-Length, the body is the rest of the datagram. */
  static SipMessage ofDatagram(Account account, Payload datagram) {
    byte[] data = datagram.data();
    int end = datagram.end();
    int at = Sip.skipPadding(data, datagram.at(), end);
    int next = nextLine(data, at, end);
    SipMessage message =
        new SipMessage(account, Scan.string(data, at, Scan.trimEnd(data, at, next)));
    while (next < end) {
      at = next;
      next = nextLine(data, at, end);
      int stop = Scan.trimEnd(data, at, next);
      if (stop == at) {
        break;
      }
      message.addLine(data, at, stop);
    }
    long length = message.contentLength() < 0 ? end - next : message.contentLength();
    return message.finish(
        Payload.of(data, next, (int) Math.min(end, next + length)).withLength(length));
  }

  private static int nextLine(byte[] data, int at, int end) {
    int feed = Scan.indexOf(data, at, end, '\n');
    return feed < 0 ? end : feed + 1;
  }

  void addLine(byte[] data, int at, int end) {
    int colon = Scan.skipSpace(data, at + 1, end);
    String name =
        colon < end && data[colon] == ':'
            ? COMPACT.get(Character.toLowerCase((char) data[at]))
            : null;
    if (name == null) {
      headers.addLine(data, at, end);
    } else {
      headers.add(name, Scan.string(data, Scan.skipSpace(data, colon + 1, end), end));
    }
  }

  long contentLength() {
    return Scan.number(headers.get("content-length"), 10);
  }

  /** Takes the body, and gives back what was charged. */
  SipMessage finish(Payload content) {
    headers.release();
    account.charge(-cost());
    body = content;
    String cseq = headers.get("cseq").replace('\t', ' ');
    method =
        status < 0
            ? firstLine.substring(0, firstLine.indexOf(' '))
            : cseq.substring(cseq.lastIndexOf(' ') + 1);
    String type = headers.lower("content-type");
    // No line of another part looks like one of SDP.
    if (type.startsWith("application/sdp") || type.startsWith("multipart/")) {
      sdp = new Sdp(body);
    }
    return this;
  }

  private String topVia() {
    String via = headers.get("via");
    return via.contains(",") ? via.substring(0, via.indexOf(',')) : via;
  }

  /** What a request shares with its responses and its repeats alone. */
  String transaction() {
    Matcher branch = BRANCH.matcher(topVia());
    String cseq = headers.get("cseq").replace('\t', ' ');
    long number = Scan.number(cseq.substring(0, Math.max(0, cseq.indexOf(' '))), 10);
    return Scan.shorten(
        number
            + " "
            + method
            + " "
            + (branch.find() ? branch.group(1) : "")
            + " "
            + headers.get("call-id"),
        256);
  }

  /** Over UDP, a response goes to the port in the Via, unless that has rport (RFC 3581). */
  boolean isAnsweredAt(int port) {
    String via = topVia();
    Matcher sentBy = SENT_BY.matcher(via);
    return via.toLowerCase(Locale.ROOT).contains("rport")
        || port == (sentBy.lookingAt() ? Integer.parseInt(sentBy.group(1)) : Sip.PORT);
  }

  void announce(Expectations expected) {
    if (sdp != null) {
      sdp.announce(expected);
    }
  }

  /** The first line without the version. */
  private String line() {
    int version = Sip.VERSION.length() + 1;
    return status < 0
        ? firstLine.substring(0, firstLine.length() - version)
        : firstLine.substring(version);
  }

  boolean failed() {
    return status >= 400;
  }

  /** It may hold a password. */
  String summary() {
    Phrase out = new Phrase().text(line());
    if (status >= 0 && !method.isEmpty()) {
      out.words(" (").text(method).words(")");
    }
    if (sdp != null) {
      sdp.summarize(out);
    }
    return out.toString();
  }

  Message message() {
    String line = line();
    String words = summary();
    String masked = Secrets.sipUris(words);
    Message message =
        new Message(Sip.NAME, status < 0 ? "request" : "response", masked)
            .with(METHOD, method)
            .headers(headers)
            .failed(failed());
    if (status < 0) {
      message.with(TARGET, line.substring(method.length()).strip());
    } else {
      message.with(STATUS, status).with(REASON, line.substring(3).strip());
    }
    message.with(CALL_ID, headers.get("call-id"));
    Sdp session = sdp;
    if (session != null && session.hasSecret()) {
      message.secret(words, session::masked);
    } else if (!masked.equals(words)) {
      message.secret(words);
    }
    if (session != null) {
      message.with(out -> session.describe(MEDIA, out)).shown(Message.Shown.ON_REQUEST);
    }
    return body.length() == 0
        ? message
        : message.payload(body).mediaType(headers.get("content-type"));
  }
}
