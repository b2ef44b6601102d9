package dev.inspect.spark;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.select.Network;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.select.Selection;
import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.spark.file.Ring;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.jspecify.annotations.Nullable;

/** The options of a table: the command's, under the same names, and those of Spark's files. */
final class ReaderOptions implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final List<String> KNOWN =
      List.of(
          ("show udp tcp port host ip-version grep grep-hex ignore-case invert where flow side"
                  + " problems max-flows flow-buffer flow-timeout as proto max-body show-secrets"
                  + " keylog ring path paths pathGlobFilter recursiveFileLookup ignoreCorruptFiles"
                  + " ignoreMissingFiles")
              .split(" ", -1));

  private static final List<String> KEYS = KNOWN.stream().map(ReaderOptions::key).toList();

  /**
   * The options of the command, and of Spark's files, that a table lacks, with what stands in for
   * each.
   */
  private static final Map<String, String> LACKING =
      Map.of(
          "filter",
          "BPF needs libpcap: use the option where, or SQL",
          "count",
          "use limit()",
          "limit",
          "use limit()",
          "fields",
          "use select()",
          "by",
          "use groupBy()",
          "every",
          "use groupBy(window(...))",
          "sort",
          "use orderBy()",
          "modifiedafter",
          "filter on the column time",
          "modifiedbefore",
          "filter on the column time");

  /** By {@link #key}. */
  private final HashMap<String, String> values = new HashMap<>();

  /** Throws an {@link IllegalArgumentException} that says what to fix. */
  ReaderOptions(Map<String, String> options) {
    options.forEach(
        (name, value) -> {
          if (KEYS.contains(key(name))) {
            values.put(key(name), value);
          } else {
            refuse(name);
          }
        });
    var unused = List.of(query(List.of(), List.of()), splittable(), ringNaming(), recursive());
  }

  /** Spark ignores case, so {@code maxBody} is {@code max-body}. */
  private static String key(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_]", "");
  }

  /** The names among some options that mean nothing here, nor to Hadoop or a catalogue. */
  static List<String> ignored(Map<String, String> options) {
    List<String> used =
        new ArrayList<>(List.of("provider", "location", "owner", "comment", "external"));
    used.addAll(KEYS);
    return options.keySet().stream()
        .filter(name -> !name.contains(".") && !used.contains(key(name)))
        .toList();
  }

  /** Other names pass, as catalogues add their own and Hadoop's settings may be among them. */
  private static void refuse(String name) {
    String instead = LACKING.get(key(name));
    require(instead == null, "there is no option " + name + ": " + instead);
    String nearest = Spelling.nearest(key(name), KEYS);
    if (nearest != null && !name.contains(".")) {
      throw new IllegalArgumentException(
          "there is no option "
              + name
              + ": did you mean "
              + KNOWN.get(KEYS.indexOf(nearest))
              + "?");
    }
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  private boolean has(String name) {
    return values.get(key(name)) != null;
  }

  private <T> @Nullable T find(String name, Function<String, T> parser) {
    String text = values.get(key(name));
    try {
      return text == null ? null : parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("option " + name + ": " + e.getMessage(), e);
    }
  }

  private <T> T get(String name, Function<String, T> parser, T usual) {
    return Objects.requireNonNullElse(find(name, parser), usual);
  }

  boolean flag(String name, boolean usual) {
    return get(name, text -> choice(text, List.of(true, false)), usual);
  }

  private static <T> T choice(String text, List<T> choices) {
    List<String> words = choices.stream().map(each -> key(each.toString())).toList();
    int index = words.indexOf(text.strip().toLowerCase(Locale.ROOT));
    require(index >= 0, "'" + text + "' is none of " + String.join(", ", words));
    return choices.get(index);
  }

  private static long within(long value, long least, long most, String range) {
    require(least <= value && value <= most, "it must be " + range);
    return value;
  }

  private static long positive(String text) {
    require(text.matches("0*[1-9][0-9]{0,8}"), "'" + text + "' is not a number from 1 up");
    return Long.parseLong(text);
  }

  /** Sizes and times are written as in Spark's own settings. */
  private static long size(String text) {
    return new SparkConf(false).getSizeAsBytes("size", text);
  }

  private static Duration duration(String text) {
    String withUnit = text.matches("[0-9]+") ? text + "s" : text;
    long millis = new SparkConf(false).getTimeAsMs("time", withUnit);
    return Duration.ofMillis(
        within(millis, 1, TimeUnit.DAYS.toMillis(36_500), "from 1ms to 36500d"));
  }

  View view() {
    List<View> views = List.of(View.PACKETS, View.FLOWS, View.MESSAGES, View.CALLS);
    return get(
        "show", text -> choice(text, views), flag("problems", false) ? View.FLOWS : View.PACKETS);
  }

  /** The files and folders to read. {@code load} gives several as a list in JSON. */
  List<String> paths() {
    List<String> paths = new ArrayList<>(get("paths", ReaderOptions::jsonList, List.of()));
    paths.addAll(get("path", List::of, List.of()));
    require(
        !paths.isEmpty(), "name the captures: load(\"/captures/*.pcapng\"), or the option path");
    return paths;
  }

  private static List<String> jsonList(String text) {
    List<String> items = new ArrayList<>();
    try (JsonParser json = new JsonFactory().createParser(text)) {
      require(json.nextToken() == JsonToken.START_ARRAY, "it must be a list in JSON");
      for (String item; (item = json.nextTextValue()) != null; ) {
        items.add(item);
      }
      return items;
    } catch (IOException e) {
      throw new IllegalArgumentException("it must be a list in JSON", e);
    }
  }

  /** The paths in an option. A comma parts them, except within a glob's braces. */
  List<String> files(String name) {
    return get(name, text -> List.of(text.strip().split("\\s*,\\s*(?![^{]*})", -1)), List.of());
  }

  boolean recursive() {
    return flag("recursiveFileLookup", false);
  }

  String nameGlob() {
    return get("pathGlobFilter", text -> text, "*");
  }

  UnaryOperator<String> ringNaming() {
    return get("ring", Ring::naming, Ring.naming("name"));
  }

  /** Whether a part of a file gives the rows that it would give within the whole. */
  boolean splittable() {
    Filter where = find("where", text -> Filter.compile(text, view(), new PacketHistory()));
    return view() == View.PACKETS && (where == null || !where.dependsOnEarlierPackets());
  }

  Query query(List<java.nio.file.Path> keyLogs, List<java.nio.file.Path> descriptorSets) {
    View view = view();
    only(
        view != View.PACKETS,
        "flows, messages or calls",
        "flow",
        "max-flows",
        "flow-buffer",
        "flow-timeout");
    only(view.readsMessages(), "messages or calls", "proto", "max-body");
    only(view == View.MESSAGES, "messages", "side");
    require(
        view == View.FLOWS || !flag("problems", false), "option problems needs show to be flows");
    Masking masking = flag("show-secrets", false) ? Masking.NONE : Masking.SUMMARIES;
    Query query =
        Query.of(view)
            .with(Query.Packets.of(selection()))
            .with(flows())
            .with(messages(descriptorSets))
            .with(new Query.Records(masking, Long.MAX_VALUE).where(find("where", text -> text)))
            .with(new Query.Decryption(keyLogs, false, false));
    Search search = search();
    return search == null ? query : query.with(search);
  }

  private void only(boolean fits, String views, String... names) {
    for (String name : names) {
      require(fits || !has(name), "option " + name + " needs show to be " + views);
    }
  }

  private Selection selection() {
    Ports both = get("port", Ports::parse, Ports.NONE);
    return new Selection(
        get("udp", Ports::parse, Ports.NONE).union(both),
        get("tcp", Ports::parse, Ports.NONE).union(both),
        get("host", text -> Stream.of(text.split(",", -1)).map(Network::parse).toList(), List.of()),
        get("ip-version", text -> choice(text, List.of(4, 6)), 0));
  }

  private @Nullable Search search() {
    boolean hex = has("grep-hex");
    boolean ignoreCase = flag("ignore-case", false);
    boolean invert = flag("invert", false);
    require(!hex || !has("grep"), "give the option grep or grep-hex, not both");
    require(!ignoreCase || has("grep"), "option ignore-case needs grep");
    require(!invert || hex || has("grep"), "option invert needs grep or grep-hex");
    return find(
        hex ? "grep-hex" : "grep",
        text -> {
          Search search = new Search(text, hex, ignoreCase, invert);
          var unused = search.compile();
          return search;
        });
  }

  private Query.Flows flows() {
    FlowLimits usual = FlowLimits.DEFAULT;
    long bytes = get("flow-buffer", ReaderOptions::size, usual.flowBytes());
    FlowLimits limits =
        new FlowLimits(
            get("max-flows", text -> (int) positive(text), usual.flows()),
            bytes,
            Math.max(bytes, usual.totalBytes()),
            get("flow-timeout", ReaderOptions::duration, usual.tcpIdle()),
            get("flow-timeout", ReaderOptions::duration, usual.udpIdle()));
    return new Query.Flows(
        limits,
        find("flow", ReaderOptions::positive),
        find("side", text -> choice(text, List.of(Side.values()))),
        flag("problems", false),
        null);
  }

  private Query.Messages messages(List<java.nio.file.Path> descriptorSets) {
    Function<String, List<String>> assignments =
        text -> {
          List<String> all = List.of(text.strip().split("\\s+(?=[0-9][0-9,-]*=)", -1));
          var unused = Protocols.map(all);
          return all;
        };
    int maxBody =
        get(
            "max-body",
            text ->
                (int)
                    within(
                        size(text), Budget.SMALLEST_BODY, Budget.LARGEST_BODY, "from 1k to 128m"),
            Budget.DEFAULT_BODY);
    return new Query.Messages(get("as", assignments, List.of()), maxBody, descriptorSets);
  }
}
