package dev.inspect.decoder.protocol.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One version of one kind of request, and of its response. */
record KafkaApi(int key, int version, String name, @Nullable Layouts layouts) {
  static final int PRODUCE = 0;
  static final int FETCH = 1;
  static final int SASL_HANDSHAKE = 17;
  static final int API_VERSIONS = 18;

  private static final int UNSUPPORTED_VERSION = 35;

  /** The broker holds these until it has records, or until the group's other members come. */
  private static final Set<String> PATIENT =
      Set.of("Fetch", "ShareFetch", "JoinGroup", "SyncGroup");

  /** These may hold passwords, keys, tokens, or a request that does. */
  private static final Pattern SECRET =
      Pattern.compile("SaslAuthenticate|Envelope|.*(Token|Configs|ScramCredentials)");

  private static final Map<Integer, List<Layouts>> TABLE = new HashMap<>();
  private static final Map<Integer, String> ERRORS = new HashMap<>();

  /** A line of the table. */
  record Layouts(
      String name,
      int first,
      int last,
      int flexible,
      boolean secret,
      KafkaLayout request,
      KafkaLayout response) {}

  static {
    for (String[] line : table("apis.txt", "\\|")) {
      TABLE
          .computeIfAbsent(Integer.valueOf(line[0]), key -> new ArrayList<>())
          .add(
              new Layouts(
                  line[1],
                  Integer.parseInt(line[2]),
                  Integer.parseInt(line[3]),
                  Integer.parseInt(line[4]),
                  SECRET.matcher(line[1]).matches(),
                  new KafkaLayout(line[5]),
                  new KafkaLayout(line[6])));
    }
    table("errors.txt", " ").forEach(line -> ERRORS.put(Integer.valueOf(line[0]), line[1]));
  }

  private static List<String[]> table(String file, String separator) {
    try (InputStream in = requireNonNull(KafkaApi.class.getResourceAsStream(file))) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .skip(1)
          .map(line -> line.split(separator, -1))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static KafkaApi of(int key, int version) {
    List<Layouts> known = TABLE.getOrDefault(key, List.of());
    for (Layouts layouts : known) {
      if (version >= layouts.first && version <= layouts.last) {
        return new KafkaApi(key, version, layouts.name, layouts);
      }
    }
    return new KafkaApi(key, version, known.isEmpty() ? "API " + key : known.get(0).name, null);
  }

  static String error(int code) {
    return ERRORS.getOrDefault(code, "ERROR_" + code);
  }

  /** Whether the API is known, if perhaps not in this version. */
  boolean isKnown() {
    return TABLE.containsKey(key);
  }

  /** Of a version that is not known, there is no telling whether it wants a reply. */
  boolean isPatient() {
    return layouts == null || PATIENT.contains(name);
  }

  boolean isSecret() {
    return layouts == null || layouts.secret;
  }

  /** Reads what follows the client's id. */
  void readRequest(ByteReader in, KafkaContent out) throws Malformed {
    if (layouts != null) {
      layouts.request.read(in, version, version >= layouts.flexible, true, out);
    }
  }

  /** Reads what follows the correlation id. */
  void readResponse(ByteReader in, KafkaContent out) throws Malformed {
    // A client must be able to read this one before it knows the broker's versions.
    boolean first = key == API_VERSIONS;
    if (first && in.remaining() >= 2 && Wire.u16(in.data(), in.position()) == UNSUPPORTED_VERSION) {
      out.number(KafkaLayout.Meaning.ERROR, UNSUPPORTED_VERSION);
    } else if (layouts != null) {
      layouts.response.read(in, version, version >= layouts.flexible, !first, out);
    }
  }
}
