package dev.inspect.cli.options;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.format.Aliases;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How records are written. */
public final class FormatOptions extends OptionSet {
  enum Kind {
    TEXT,
    JSON,
    CSV,
    RAW,
    HAR,
    HTML
  }

  enum When {
    AUTO,
    ALWAYS,
    NEVER
  }

  final Setting<Kind> kind =
      setting("--format", "FORMAT", Kind.TEXT, "text (default), json, csv, raw, har or html.");

  final List<String> fields =
      commaSeparated("--fields", "A,B.C", "Only these fields, such as src,ip.ttl.");

  final Flag verbose = counted("-v --verbose", "Every layer, or a message's headers.");

  final Flag whole = counted("-A --ascii", "The whole payload as text.");

  final Flag hex = counted("-X --hex", "The whole payload as a hex dump.");

  final Setting<When> color =
      setting("--color", "WHEN", When.AUTO, "auto (default), always or never.");

  final Setting<TextOptions.Time> time =
      setting(
          "--time",
          "FORM",
          TextOptions.Time.CLOCK,
          "clock (default), date, utc, epoch, relative, delta or none.");

  final Flag quiet = flag("-q --quiet", "Print no records.");

  final TcpdumpText tcpdump = include(new TcpdumpText());

  /** The fields of a table's rows, if those are the records. */
  @Nullable List<String> tableColumns;

  public FormatOptions() {
    super(OptionGroup.FORMAT);
    shorthand("--json", kind, Kind.JSON);
  }

  public boolean quiet() {
    return quiet.isSet();
  }

  public void check(View view) {
    tcpdump.check(view);
    fields.replaceAll(String::strip);
    UsageException.require(
        kind.get() != Kind.RAW || fields.isEmpty(),
        "--format raw has no fields: use csv or json with --fields");
    List<String> columns = tableColumns;
    if (columns != null) {
      for (String path : fields) {
        UsageException.require(
            path.equals("type")
                || columns.stream().anyMatch(column -> (column + ".").startsWith(path + ".")),
            "--fields: this table has no '" + path + "': it has " + String.join(", ", columns));
      }
      return;
    }
    for (String path : fields) {
      if (!has(view, path)) {
        String nearest = Spelling.nearest(path, Catalogue.paths(view));
        throw new UsageException(
            "--fields: "
                + view.word()
                + " have no field '"
                + path
                + "': "
                + (nearest == null
                    ? "inspect fields lists the names"
                    : "did you mean " + nearest + "?"));
      }
    }
  }

  private static boolean has(View view, String path) {
    return !Catalogue.find(view, path).isEmpty() || Aliases.isKnown(path, view);
  }

  /** Messages, in place of packets, if only they have the chosen fields. */
  View implied(View usual) {
    return usual == View.PACKETS && !allIn(usual) && allIn(View.MESSAGES) ? View.MESSAGES : usual;
  }

  private boolean allIn(View view) {
    for (String path : fields) {
      if (!has(view, path.strip())) {
        return false;
      }
    }
    return true;
  }

  /** Whether the output is one document, which {@link Reports} makes. */
  boolean isReport() {
    return kind.get() == Kind.HAR || kind.get() == Kind.HTML;
  }

  /** What programs read keeps its secrets, but for the summaries. */
  Masking masking() {
    return isReport() || (kind.get() == Kind.TEXT && (fields.isEmpty() || tableColumns != null))
        ? Masking.ALL
        : Masking.SUMMARIES;
  }

  /** Makes the printer for stdout. */
  public RecordSink printer(View view, @Nullable Search search) {
    if (quiet.isSet()) {
      return RecordSink.NONE;
    }
    Aliases aliases =
        fields.isEmpty() || tableColumns != null ? Aliases.NONE : Aliases.among(fields, view);
    Format.Factory format =
        switch (kind.get()) {
          case TEXT ->
              fields.isEmpty()
                  ? TextFormat.of(text(search), UserTerminal.of(Descriptor.STDOUT))
                  : Format.columns(fields, aliases);
          case JSON -> Format.json(fields, aliases);
          case CSV ->
              Format.csv(
                  fields.isEmpty()
                      ? Objects.requireNonNullElse(tableColumns, view.columns())
                      : fields,
                  aliases);
          case RAW -> Format.raw(Descriptor.STDOUT == Descriptor.TERMINAL);
          case HAR, HTML ->
              throw new IllegalStateException(kind.get() + " is not a list of records");
        };
    return new Printer(Stdout.STREAM, format);
  }

  private TextOptions text(@Nullable Search search) {
    Finder highlight = search == null || search.invert() ? null : search.compile().finder();
    return new TextOptions(
        colored(),
        verbose.isSet(),
        whole.isSet(),
        hex.isSet() || tcpdump.hex.isSet(),
        tcpdump.time(time.get()),
        highlight,
        tcpdump.detail(hex.count()));
  }

  boolean colored() {
    boolean refused =
        !Objects.requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty()
            || "dumb".equals(System.getenv("TERM"));
    return color.get() == When.ALWAYS
        || (color.get() == When.AUTO && Descriptor.STDOUT == Descriptor.TERMINAL && !refused);
  }
}
