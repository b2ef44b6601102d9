package dev.inspect.cli;

import dev.inspect.capture.linux.Interface;
import dev.inspect.cli.options.Services;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Guesses what was meant by words that are neither files nor a BPF expression. */
final class StrayWords {
  /** After these, a word is BPF's own business. */
  private static final Set<String> QUALIFIERS =
      Set.of(
          "port",
          "portrange",
          "host",
          "net",
          "src",
          "dst",
          "proto",
          "gateway",
          "vlan",
          "mpls",
          "less",
          "greater");

  private static final String PORTS = "\\d{1,5}([-,]\\d{1,5})*";
  private static final String ADDRESS =
      "localhost|(\\d+(\\.\\d+){3}|[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*)(/\\d+)?";
  private static final String NAME = "[\\w-]+(\\.[\\w-]+)+";

  private StrayWords() {}

  /** Returns a line with the likely cure, or null if this is just BPF with a mistake in it. */
  static @Nullable String explain(List<String> words) throws IOException {
    String all = String.join(" ", words);
    if (all.matches(
        "[(! ]*(not )?[a-z][a-z0-9_]*(\\.[a-z0-9_]+)+ *(==|!=|[<>]|eq |contains |in ).*")) {
      return "'" + all + "' is a display filter, not BPF: use --where '" + all + "'";
    }
    List<String> parts = words.size() == 1 ? List.of(all.strip().split("\\s+", -1)) : words;
    String before = "";
    for (String word : parts) {
      if (!Words.isExpression(word) && !QUALIFIERS.contains(before)) {
        boolean placed = !before.isEmpty() && !before.equals("udp") && !before.equals("tcp");
        String cure = placed && !Words.isFile(word) ? option(word) : cure(word, before);
        if (cure != null) {
          return "'" + word + "' is out of place: " + cure;
        }
        return before.isEmpty() && word.matches("[\\w.-]+")
            ? "'" + word + "' is no file, command or BPF word: see inspect --help"
            : null;
      }
      before = word;
    }
    return null;
  }

  private static @Nullable String cure(String word, String before) throws IOException {
    String ports = before.isEmpty() ? "--port " : "--" + before + " ";
    int colon = word.lastIndexOf(':');
    if (Words.isFile(word)) {
      return "files come before a BPF expression, and not with --iface";
    }
    if (word.matches(":?" + PORTS)) {
      return "did you mean " + ports + word.substring(colon + 1) + "?";
    }
    if (word.equals("any") || Interface.find(word) != null) {
      return "did you mean --iface " + word + "?";
    }
    if (word.matches(ADDRESS)) {
      return "did you mean --host " + word + "?";
    }
    if (word.matches("(\\[.*]|[\\w.-]+):\\d{1,5}")) {
      return "did you mean --host %s %s%s?"
          .formatted(word.substring(0, colon), ports, word.substring(colon + 1));
    }
    if (word.matches(NAME)) {
      return "no file has that name; for a host, use --host " + word;
    }
    String command = Spelling.nearest(word, Commands.names());
    if (command != null) {
      return "did you mean inspect " + command + "? A command comes first";
    }
    String option = option(word);
    if (option != null) {
      return option;
    }
    boolean service = Services.ports(word) != null;
    if (before.isEmpty()
        && Protocols.ALL.stream().anyMatch(known -> known.recordNames().contains(word))) {
      return "did you mean --show messages" + (service ? ", or " + ports + word : "") + "?";
    }
    return service ? "did you mean " + ports + word + "?" : null;
  }

  /** The cure for a view, a format, or an option without its dashes. */
  private static @Nullable String option(String word) {
    if (Stream.of(View.values())
        .anyMatch(view -> List.of(word, word + "s").contains(view.word()))) {
      return "did you mean --show " + word + "?";
    }
    if (Set.of("text", "json", "csv", "raw").contains(word)) {
      return "did you mean --format " + word + "?";
    }
    boolean known = Commands.whole().getCommandSpec().optionsMap().containsKey("--" + word);
    return known ? "did you mean --" + word + "?" : null;
  }
}
