package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.select.Network;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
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
  private static final Pattern SECRET =
      Pattern.compile("(?m)(inline:|^a=ice-pwd:|^a=key-mgmt:|^k=)[^\\r\\n|;]++");
  private static final Pattern ENCODING = Pattern.compile("[\\w.+-]{1,32}/\\d{1,9}");

  private static final byte[] NONE = {};

  private static final class Medium {
    String name = "";
    String profile = "";
    byte[] address = NONE;
    int port;
    int controlPort;
    final Map<String, String> formats = new LinkedHashMap<>();
    final List<String[]> candidates = new ArrayList<>();

    MediaFormats formats() {
      StringBuilder list = new StringBuilder(" ");
      formats.forEach(
          (type, encoding) ->
              list.append(type)
                  .append('=')
                  .append(list.length() < MediaFormats.MAX_LENGTH / 2 ? encoding : "")
                  .append(' '));
      return list.length() > MediaFormats.MAX_LENGTH
          ? MediaFormats.ANY
          : new MediaFormats(list.toString());
    }

    List<String> codecs() {
      List<String> codecs = new ArrayList<>();
      formats.forEach(
          (type, named) -> {
            String encoding =
                named.isEmpty() ? MediaFormats.ANY.encoding((int) Scan.number(type, 10)) : named;
            codecs.add(encoding.isEmpty() ? type : encoding);
          });
      return codecs;
    }
  }

  private final String text;
  private final List<Medium> media = new ArrayList<>();

  Sdp(String text) {
    this.text = text;
    Medium session = new Medium();
    Medium medium = session;
    for (String line : text.lines().toList()) {
      String[] words = words(line.strip());
      String last = words[words.length - 1];
      if (line.startsWith("m=") && words.length >= 3) {
        medium = new Medium();
        medium.name = words[0].substring(2);
        medium.address = session.address;
        medium.port = port(words[1]);
        medium.controlPort = medium.port + 1;
        medium.profile = words[2];
        for (int i = 3; i < words.length; i++) {
          medium.formats.put(words[i], "");
        }
        if (media.size() < MAX_MEDIA) {
          media.add(medium);
        }
      } else if (line.startsWith("c=")) {
        medium.address = address(last);
      } else if (line.startsWith("a=rtpmap:")) {
        Matcher encoding = ENCODING.matcher(last);
        medium.formats.replace(
            words[0].substring("a=rtpmap:".length()), encoding.lookingAt() ? encoding.group() : "");
      } else if (line.startsWith("a=rtcp:")) {
        medium.controlPort = port(words[0].substring("a=rtcp:".length()));
      } else if (line.startsWith("a=candidate:")
          && words.length > 5
          && medium.candidates.size() < MAX_CANDIDATES) {
        medium.candidates.add(words);
      }
    }
  }

  private static String[] words(String line) {
    String[] words = line.split(" ", -1);
    return line.contains("  ")
        ? Arrays.stream(words).filter(word -> !word.isEmpty()).toArray(String[]::new)
        : words;
  }

  /** Leaves out a count or a TTL. */
  private static String beforeSlash(String word) {
    return word.contains("/") ? word.substring(0, word.indexOf('/')) : word;
  }

  private static int port(String word) {
    long port = Scan.number(beforeSlash(word), 10);
    return port < 0 || port > 0xffff ? 0 : (int) port;
  }

  /** A name is no address, and is never looked up. */
  private static byte[] address(String word) {

    try {
      return Network.parse(beforeSlash(word)).address();
    } catch (IllegalArgumentException e) {
      return NONE;
    }
  }

  void announce(Expectations expected) {
    for (Medium medium : media) {
      if (medium.port != 0 && medium.profile.contains("RTP/")) {
        MediaFormats formats = medium.formats();
        expect(expected, medium.address, medium.port, formats);
        expect(expected, medium.address, medium.controlPort, formats);
        for (String[] candidate : medium.candidates) {
          expect(expected, address(candidate[4]), port(candidate[5]), formats);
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

  /** Such as {@code ", audio 10.0.0.1:4000 PCMU PCMA"}. */
  String words() {
    StringBuilder words = new StringBuilder();
    for (Medium medium : media) {
      Buffer where = new Buffer(64);
      if (medium.address.length == 0) {
        where.ascii("port ").number(medium.port);
      } else {
        Addresses.endpoint(where, medium.address, 0, medium.address.length, medium.port);
      }
      words.append(", ").append(medium.name).append(' ').append(where);
      medium.codecs().forEach(codec -> words.append(' ').append(beforeSlash(codec)));
    }
    return words.toString();
  }

  boolean hasSecret() {
    // The pattern is slow to say no.
    return (text.contains("inline:")
            || text.contains("ice-pwd:")
            || text.contains("key-mgmt:")
            || text.contains("k="))
        && SECRET.matcher(text).find();
  }

  /** The text without the keys of SRTP and the password of ICE. */
  String masked() {
    return SECRET.matcher(text).replaceAll("$1" + Secrets.MASK);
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
