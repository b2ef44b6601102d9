package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.cli.options.UsageException;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.syntax.Command;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.format.JsonSchema;
import dev.inspect.decoder.lookup.HeaderNames;
import dev.inspect.decoder.lookup.MessageNames;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldType;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;

/** Lists the catalogue of fields. */
final class FieldsCommand extends Command {
  private static final int TYPE_COLUMN = 26;
  private static final int MEANING_COLUMN = 37;

  final Setting<String> word =
      optionalOperand("WORD", "A record, a protocol, or part of a field's name or meaning.");

  final Flag schema = flag("--schema", "Print the JSON Schema of every record.");

  final Flag wireshark = flag("--wireshark", "List Wireshark's names that --where and --by take.");

  /** For the manual. */
  final Flag markdown = flag("--markdown", HIDDEN);

  FieldsCommand() {
    super("fields", "List the fields of the records, or those about a word.");
  }

  @Override
  protected void configure(CommandSpec spec) {
    spec.usageMessage().customSynopsis("inspect fields [WORD]");
  }

  @Override
  public int call() throws IOException {
    UsageException.require(
        !schema.isSet() || word.get().isEmpty(), "--schema covers every field: leave out the word");
    if (wireshark.isSet()) {
      return listWiresharksNames();
    }
    List<Catalogue.Entry> entries =
        word.get().isEmpty()
            ? withoutRepeats(Catalogue.entries())
            : matching(word.get().toLowerCase(Locale.ROOT));
    if (entries.isEmpty()) {
      String nearest =
          Spelling.nearest(
              word.get(), Catalogue.entries().stream().map(Catalogue.Entry::path).toList());
      Console.say(
          "no field is about '"
              + word.get()
              + "': "
              + (nearest == null
                  ? "inspect fields lists them all"
                  : "did you mean " + nearest + "?"));
      return 1;
    }
    StringBuilder page = new StringBuilder(schema.isSet() ? schema() : "");
    if (!schema.isSet()) {
      entries.stream()
          .collect(
              Collectors.groupingBy(
                  Catalogue.Entry::owner, LinkedHashMap::new, Collectors.toList()))
          .forEach(
              (owner, own) ->
                  page.append(page.isEmpty() ? "" : "\n")
                      .append(markdown.isSet() ? table(owner, own) : section(owner, own)));
    }
    Stdout.STREAM.write(page.toString().getBytes(UTF_8));
    return 0;
  }

  private int listWiresharksNames() throws IOException {
    StringBuilder page = new StringBuilder();
    for (View view : List.of(View.PACKETS, View.FLOWS, View.MESSAGES)) {
      Set<String> names = view == View.PACKETS ? HeaderNames.names() : MessageNames.names(view);
      String list =
          names.stream()
              .filter(name -> name.contains(word.get()))
              .sorted()
              .collect(Collectors.joining(" "));
      if (!list.isEmpty()) {
        String views =
            view == View.PACKETS
                ? "packets"
                : view == View.FLOWS ? "streams, flows" : "messages, calls";
        page.append(page.isEmpty() ? "" : "\n").append("In --show ").append(views).append(":\n");
        page.append(HelpPage.wrap("  ", list, 2));
      }
    }
    if (page.isEmpty()) {
      Console.say("none of Wireshark's names here has '" + word.get() + "' in it");
    }
    Stdout.STREAM.write(page.toString().getBytes(UTF_8));
    return page.isEmpty() ? 1 : 0;
  }

  private static String schema() {
    Map<String, Schema> types = new LinkedHashMap<>();
    Catalogue.TYPES.forEach(type -> types.put(type.name(), type.whole()));
    return JsonSchema.of(types);
  }

  /** Names are searched first, as a short word is in many meanings. */
  private static List<Catalogue.Entry> matching(String wanted) {
    List<Catalogue.Entry> named =
        Catalogue.entries().stream()
            .filter(entry -> entry.owner().equals(wanted) || entry.path().contains(wanted))
            .toList();
    return !named.isEmpty()
        ? named
        : Catalogue.entries().stream()
            .filter(entry -> entry.field().meaning().toLowerCase(Locale.ROOT).contains(wanted))
            .toList();
  }

  /**
   * Leaves out what is inside an object whose fields are listed elsewhere, as a quoted packet's
   * are.
   */
  private static List<Catalogue.Entry> withoutRepeats(List<Catalogue.Entry> entries) {
    Set<Field> listed = new HashSet<>();
    List<Catalogue.Entry> kept = new ArrayList<>();
    String skipped = ".";
    for (Catalogue.Entry entry : entries) {
      if (!entry.path().startsWith(skipped)) {
        Schema members = entry.field().members();
        skipped =
            members != null && listed.containsAll(members.fields()) ? entry.path() + "." : ".";
        listed.add(entry.field());
        kept.add(entry);
      }
    }
    return kept;
  }

  private static String title(String owner) {
    for (Catalogue.RecordType type : Catalogue.TYPES) {
      if (type.name().equals(owner) && type.views().isEmpty()) {
        return owner + " records, with --by or --every, have the fields of --by and";
      } else if (type.name().equals(owner)) {
        return owner
            + " records, in --show "
            + type.views().stream()
                .filter(view -> view != View.TOP)
                .sorted()
                .map(View::word)
                .collect(Collectors.joining(", "));
      }
    }
    return owner + " messages and calls also have";
  }

  private static String section(String owner, List<Catalogue.Entry> entries) {
    StringBuilder text = new StringBuilder(title(owner)).append(":\n");
    for (Catalogue.Entry entry : entries) {
      String name = HelpPage.column("  " + entry.path(), TYPE_COLUMN);
      String start = HelpPage.column(name + type(entry.field()), MEANING_COLUMN);
      text.append(HelpPage.wrap(start, meaning(entry.field()).replace("`", ""), MEANING_COLUMN));
    }
    return text.toString();
  }

  private static String table(String owner, List<Catalogue.Entry> entries) {
    StringBuilder text =
        new StringBuilder(
            "## "
                + owner
                + "\n\n"
                + title(owner)
                    .replace(owner + " ", "`" + owner + "` ")
                    .replaceFirst("--show .*", "`$0`")
                + ":\n\n| field | type | meaning |\n|---|---|---|\n");
    entries.forEach(
        entry ->
            text.append(
                "| `"
                    + entry.path()
                    + "` | "
                    + type(entry.field())
                    + " | "
                    + meaning(entry.field())
                    + " |\n"));
    return text.toString();
  }

  private static String type(Field field) {
    return field.type() == FieldType.LIST
        ? "list"
        : field.valueTypes().stream().map(FieldType::word).collect(Collectors.joining("/"));
  }

  private static String meaning(Field field) {
    String label = field.choices().size() == 1 ? " Always `" : " Values: `";
    return field.meaning()
        + (field.choices().isEmpty() ? "" : label + String.join("`, `", field.choices()) + "`.");
  }
}
