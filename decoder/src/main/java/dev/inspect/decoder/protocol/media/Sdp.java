package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.select.Network;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A session description (RFC 8866): where each medium is to be sent, and in what formats. */
final class Sdp {
  static final Schema FIELDS = new Schema();
  private static final Field MEDIUM = FIELDS.require(Field.text("medium", "Such as `audio`."));
  private static final Field ADDRESS =
      FIELDS.add(Field.address("address", "Where the sender receives it."));
  private static final Field PORT =
      FIELDS.require(Field.number("port", "On which port; 0 declines it."));
  private static final Field PROFILE = FIELDS.require(Field.text("profile", "Such as `RTP/AVP`."));
  private static final Field CODECS =
      FIELDS.require(Field.text("codecs", "Its formats, such as `PCMU/8000`.").repeated());

  private static final int MAX_MEDIA = 32;
  private static final int MAX_CANDIDATES = 16;

  /** What comes before a secret: anywhere, and at the start of a line. */
  private static final String INLINE_KEY = "inline:";

  private static final List<String> SECRET_LINES = List.of("a=ice-pwd:", "a=key-mgmt:", "k=");
  private static final Pattern SECRET =
      Pattern.compile(
          "(?m)(" + INLINE_KEY + "|^" + String.join("|^", SECRET_LINES) + ")[^\\r\\n|;]++");
  private static final int MAX_ENCODING = 32;
  private static final int MAX_RATE_DIGITS = 9;

  private static final String RTPMAP = "a=rtpmap:";
  private static final String RTCP = "a=rtcp:";
  private static final byte[] NONE = {};

  private static final class Medium {
    String name = "";
    String profile = "";
    byte[] address = NONE;
    int port;
    int controlPort;
    final Map<String, String> formats = new LinkedHashMap<>();
    final List<List<String>> candidates = new ArrayList<>();

    List<String> codecs() {
      List<String> codecs = new ArrayList<>();
      for (Map.Entry<String, String> format : formats.entrySet()) {
        String named = format.getValue();
        String encoding =
            named.isEmpty() ? MediaFormats.assigned((int) Scan.number(format.getKey(), 10)) : named;
        codecs.add(encoding.isEmpty() ? format.getKey() : encoding);
      }
      return codecs;
    }
  }

  private final Payload body;
  private final List<Medium> media = new ArrayList<>();
  private final Medium session = new Medium();
  private Medium latest = session;

  Sdp(Payload body) {
    this.body = body;
    byte[] data = body.data();
    for (int at = body.at(), stop; at < body.end(); at = stop + 1) {
      stop = at;
      while (stop < body.end() && data[stop] != '\n' && data[stop] != '\r') {
        stop++;
      }
      if (stop - at >= 2 && data[at + 1] == '=') {
        line(data, at, stop);
      }
    }
  }

  /** Whether some bytes hold what opens a medium's line. */
  static boolean mayHaveMedia(byte[] data, int at, int end) {
    for (int sign = Scan.indexOf(data, at + 1, end, '=');
        sign >= 0;
        sign = Scan.indexOf(data, sign + 1, end, '=')) {
      if (data[sign - 1] == 'm') {
        return true;
      }
    }
    return false;
  }

  private void line(byte[] data, int at, int end) {
    if (data[at] == 'm') {
      medium(words(data, at, end));
    } else if (data[at] == 'c') {
      latest.address = address(last(words(data, at, end)));
    } else if (Match.prefix(RTPMAP, data, at, end) == Match.YES) {
      List<String> words = words(data, at, end);
      latest.formats.replace(words.get(0).substring(RTPMAP.length()), encoding(last(words)));
    } else if (Match.prefix(RTCP, data, at, end) == Match.YES) {
      latest.controlPort = port(words(data, at, end).get(0).substring(RTCP.length()));
    } else if (Match.prefix("a=candidate:", data, at, end) == Match.YES
        && latest.candidates.size() < MAX_CANDIDATES) {
      List<String> words = words(data, at, end);
      if (words.size() > 5) {
        latest.candidates.add(words);
      }
    }
  }

  private void medium(List<String> words) {
    if (words.size() < 3) {
      return;
    }
    latest = new Medium();
    latest.name = words.get(0).substring(2);
    latest.address = session.address;
    latest.port = port(words.get(1));
    latest.controlPort = latest.port + 1;
    latest.profile = words.get(2);
    for (int i = 3; i < words.size(); i++) {
      latest.formats.put(words.get(i), "");
    }
    if (media.size() < MAX_MEDIA) {
      media.add(latest);
    }
  }

  private static List<String> words(byte[] data, int start, int lineEnd) {
    List<String> words = new ArrayList<>();
    int end = Scan.trimEnd(data, start, lineEnd);
    for (int at = start, stop; at < end; at = stop + 1) {
      int space = Scan.indexOf(data, at, end, ' ');
      stop = space < 0 ? end : space;
      if (stop > at) {
        words.add(Scan.string(data, at, stop));
      }
    }
    return words;
  }

  private static String last(List<String> words) {
    return words.get(words.size() - 1);
  }

  /** Returns the name and the clock rate that open a word such as {@code opus/48000/2}, or "". */
  private static String encoding(String word) {
    int slash = 0;
    while (slash < word.length() && Scan.isWord(word.charAt(slash), ".+-")) {
      slash++;
    }
    int end = slash + 1;
    while (end < word.length()
        && end <= slash + MAX_RATE_DIGITS
        && Scan.isDigit(word.charAt(end))) {
      end++;
    }
    boolean sound =
        slash > 0 && slash <= MAX_ENCODING && end > slash + 1 && word.charAt(slash) == '/';
    return sound ? word.substring(0, end) : "";
  }

  /** Leaves out a count or a TTL. */
  private static String beforeSlash(String word) {
    int slash = word.indexOf('/');
    return slash < 0 ? word : word.substring(0, slash);
  }

  private static int port(String word) {
    long port = Scan.number(beforeSlash(word), 10);
    return port < 0 || port > 0xffff ? 0 : (int) port;
  }

  /** A name is no address, and is never looked up. */
  private static byte[] address(String word) {

    byte[] address = Network.literal(beforeSlash(word));
    return address == null ? NONE : address;
  }

  void announce(Expectations expected) {
    for (Medium medium : media) {
      if (medium.port != 0 && medium.profile.contains("RTP/")) {
        MediaFormats formats = new MediaFormats(medium.formats);
        expect(expected, medium.address, medium.port, formats);
        expect(expected, medium.address, medium.controlPort, formats);
        for (List<String> candidate : medium.candidates) {
          expect(expected, address(candidate.get(4)), port(candidate.get(5)), formats);
        }
      }
    }
  }

  private static void expect(
      Expectations expected, byte[] address, int port, MediaFormats formats) {
    if (address.length > 0) {
      expected.expect(address, 0, address.length, port, formats);
    }
  }

  /** Adds words such as {@code ", audio 10.0.0.1:4000 PCMU PCMA"}. */
  void summarize(Phrase out) {
    for (Medium medium : media) {
      out.words(", ").text(medium.name).words(" ");
      if (medium.address.length == 0) {
        out.words("port ").number(medium.port);
      } else {
        out.endpoint(medium.address, 0, medium.address.length, medium.port);
      }
      for (String codec : medium.codecs()) {
        out.words(" ").text(beforeSlash(codec));
      }
    }
  }

  private String text() {
    return Scan.string(body.data(), body.at(), body.end());
  }

  boolean hasSecret() {
    String text = text();
    // The pattern is slow to say no.
    return (text.contains(INLINE_KEY) || SECRET_LINES.stream().anyMatch(text::contains))
        && SECRET.matcher(text).find();
  }

  /** The text without the keys of SRTP and the password of ICE. */
  String masked() {
    return SECRET.matcher(text()).replaceAll("$1" + Secrets.MASK);
  }

  void describe(Field field, FieldVisitor out) {
    out.beginList(field);
    for (Medium medium : media) {
      out.beginObject(Field.ITEM);
      out.text(MEDIUM, medium.name);
      if (medium.address.length > 0) {
        out.ip(ADDRESS, medium.address, 0, medium.address.length);
      }
      out.number(PORT, medium.port);
      out.text(PROFILE, medium.profile);
      out.texts(CODECS, medium.codecs());
      out.endObject();
    }
    out.endList();
  }
}
