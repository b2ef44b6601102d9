package dev.inspect.decoder.format.har;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.call.Timings;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.format.JsonText;
import dev.inspect.decoder.format.redact.Redaction;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** Writes one call as an entry. */
final class HarEntry {
  private final JsonText json;
  private final Redaction redaction;

  HarEntry(JsonText json, Redaction redaction) {
    this.json = json;
    this.redaction = redaction;
  }

  void write(CallRecord call) {
    CallRecord.Half reply = call.response();
    HarSide request = new HarSide(call.request(), redaction);
    HarSide response = reply == null ? null : new HarSide(reply, redaction);
    Timings timings = call.timings();
    Flow flow = call.flow();
    Side server = call.from().other();

    json.object()
        .key("startedDateTime")
        .text(HarDates.text(timings.start() == Frame.NO_TIME ? 0 : timings.start()));
    timings(timings);
    request(request, flow.endpoint(server));
    json.key("response").object();
    if (response == null) {
      noResponse();
    } else {
      response(response, timings.start());
    }
    String notes = redaction.text(String.join("; ", call.notes()));
    boolean broken =
        response != null && response.headers.isEmpty() && response.field("status").isEmpty();
    if (call.outcome() == Outcome.UNANSWERED || call.outcome() == Outcome.CUT_SHORT || broken) {
      // Browsers show this key in place of a status.
      json.key("_error")
          .text(broken && reply != null ? redaction.text(reply.gist()) : call.outcome().word());
    }
    json.endObject().key("cache").object().endObject();

    byte[] address = new byte[16];
    json.key("serverIPAddress").text(Addresses.ip(address, 0, flow.address(server, address)));
    json.key("connection").text(Long.toString(flow.id()));
    json.key("_client")
        .text(flow.endpoint(call.from()))
        .key("_outcome")
        .text(call.outcome().word());
    if (!notes.isEmpty()) {
      json.key("comment").text(notes);
    }
    json.endObject();
  }

  /** The format counts TLS in "connect" too, and wants "time" to be the sum of the rest. */
  private void timings(Timings timings) {
    long connect =
        timings.connect() < 0 && timings.tls() < 0
            ? -1
            : Math.max(0, timings.connect()) + Math.max(0, timings.tls());
    json.key("timings").object().key("dns").number(-1);
    long sum = phase("blocked", timings.idle()) + phase("connect", connect);
    phase("ssl", timings.tls());
    sum +=
        phase("send", timings.send())
            + phase("wait", timings.await())
            + phase("receive", timings.receive());
    json.endObject().key("time").millis(sum);
  }

  /** Returns the nanoseconds that were written. */
  private long phase(String name, long nanos) {
    json.key(name).millis(nanos < 0 ? -1_000_000 : nanos);
    return Math.max(0, nanos / 1000 * 1000);
  }

  private void request(HarSide side, String server) {
    String method = side.stated(":method", "method");
    String target = redaction.text(side.stated(":path", "target"));
    String scheme = side.header(":scheme");
    String host =
        side.header(":authority").isEmpty() ? side.header("host") : side.header(":authority");
    boolean secure = scheme.isEmpty() ? !side.field("decrypted").isEmpty() : scheme.equals("https");
    json.key("request").object().key("method").text(method);
    json.key("url").text(redaction.text(Urls.absolute(secure, host, server, method, target)));
    json.key("httpVersion").text(side.field("version"));
    json.key("cookies").list();
    side.all("cookie").forEach(header -> HarCookies.sent(header, json));
    json.endList();
    headers(side);
    pairs("queryString", Urls.query(target));
    if (side.length > 0) {
      json.key("postData").object();
      // Version 1.2 has an encoding only for responses.
      body(side, "_encoding");
      json.endObject();
    }
    json.key("headersSize").number(-1).key("bodySize").number(side.sentLength()).endObject();
  }

  private void response(HarSide side, long time) {
    json.key("status").number(Math.max(0, Scan.number(side.stated(":status", "status"), 10)));
    json.key("statusText").text(redaction.text(side.field("reason")));
    json.key("httpVersion").text(side.field("version"));
    json.key("cookies").list();
    side.all("set-cookie").forEach(header -> HarCookies.set(header, time, json));
    json.endList();
    headers(side);
    json.key("content").object().key("size").number(side.length);
    if (side.sentLength() >= 0 && side.sentLength() != side.length) {
      json.key("compression").number(side.length - side.sentLength());
    }
    body(side, "encoding");
    json.endObject().key("redirectURL").text(side.header("location"));
    json.key("headersSize").number(-1).key("bodySize").number(side.sentLength());
  }

  /** As browsers write a request that failed. */
  private void noResponse() {
    json.key("status").number(0).key("statusText").text("").key("httpVersion").text("");
    json.key("cookies").list().endList().key("headers").list().endList();
    json.key("content")
        .object()
        .key("size")
        .number(0)
        .key("mimeType")
        .text("x-unknown")
        .endObject();
    json.key("redirectURL").text("").key("headersSize").number(-1).key("bodySize").number(-1);
  }

  private void headers(HarSide side) {
    pairs("headers", side.headers);
    if (!side.trailers.isEmpty()) {
      pairs("_trailers", side.trailers);
    }
  }

  private void pairs(String key, List<HarSide.Pair> pairs) {
    json.key(key).list();
    for (HarSide.Pair pair : pairs) {
      json.object().key("name").text(pair.name()).key("value").text(pair.value()).endObject();
    }
    json.endList();
  }

  /** Text is given in UTF-8. Anything else is Base64, and is not masked, which would break it. */
  private void body(HarSide side, String encodingKey) {
    String type = side.header("content-type");
    Payload text = new Message("", "", "").mediaType(type).asText(side.body);
    boolean textual = Redaction.isTextual(text);
    boolean parts = type.regionMatches(true, 0, "multipart/", 0, "multipart/".length());
    Payload shown = textual || parts ? redaction.bytes(text) : text;
    int end = side.body.whole() ? shown.end() : lastCharacterEnd(shown);
    json.key("mimeType").text(type.isEmpty() ? "x-unknown" : type).key("text");
    if (textual && Utf8.isValid(shown.data(), shown.at(), end - shown.at())) {
      json.text(shown.data(), shown.at(), end);
    } else {
      Payload bytes = textual || parts ? redaction.bytes(side.body) : side.body;
      byte[] coded =
          Base64.getEncoder().encode(Arrays.copyOfRange(bytes.data(), bytes.at(), bytes.end()));
      json.text(coded, 0, coded.length).key(encodingKey).text("base64");
    }
    if (!side.body.whole()) {
      json.key("comment").text("only the first " + side.body.kept() + " bytes are given");
    }
  }

  /** A cut may have split the last character. */
  private static int lastCharacterEnd(Payload text) {
    for (int at = text.end() - 1; at >= Math.max(text.at(), text.end() - 3); at--) {
      if ((text.data()[at] & 0xc0) == 0xc0) {
        return Utf8.codePoint(text.data(), at, text.end()) < 0 ? at : text.end();
      }
    }
    return text.end();
  }
}
