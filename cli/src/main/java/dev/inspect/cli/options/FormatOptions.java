package dev.inspect.cli.options;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.UserTerminal;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How records are written. */
public final class FormatOptions {
  enum Kind {
    TEXT,
    JSON,
    CSV,
    RAW,
    HAR
  }

  enum When {
    AUTO,
    ALWAYS,
    NEVER
  }

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text (default), json, csv, raw bytes or har.")
  Kind kind = Kind.TEXT;

  @Option(
      names = "--fields",
      paramLabel = "A,B.C",
      split = ",",
      hideParamSyntax = true,
      description = "Only these fields, such as src,ip.ttl.")
  List<String> fields = new ArrayList<>();

  @Option(
      names = {"-v", "--verbose"},
      description = "Every layer, or a message's headers.")
  boolean[] verbose = {};

  @Option(
      names = {"-A", "--ascii"},
      description = "The whole payload as text.")
  boolean[] whole = {};

  @Option(
      names = {"-X", "--hex"},
      description = "The whole payload as a hex dump.")
  boolean[] hex = {};

  @Option(names = "--color", paramLabel = "WHEN", description = "auto (default), always or never.")
  When color = When.AUTO;

  @Option(
      names = "--time",
      paramLabel = "FORM",
      description = "clock (default), date, utc, epoch, relative, delta or none.")
  TextOptions.Time time = TextOptions.Time.CLOCK;

  @Option(
      names = {"-q", "--quiet"},
      description = "Print no records.")
  boolean quiet;

  @Mixin TcpdumpText tcpdump = new TcpdumpText();

  @Option(names = "--json", hidden = true)
  void json(boolean wanted) {
    kind = wanted ? Kind.JSON : kind;
  }

  /** The fields of a table's rows, if those are the records. */
  @Nullable List<String> tableColumns;

  public boolean quiet() {
    return quiet;
  }

  public void check(View view) {
    tcpdump.check(view);
    fields.replaceAll(String::strip);
    UsageException.require(
        kind != Kind.RAW || fields.isEmpty(),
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
    return kind == Kind.HAR;
  }

  /** What programs read keeps its secrets, but for the summaries. */
  Masking masking() {
    return isReport() || (kind == Kind.TEXT && (fields.isEmpty() || tableColumns != null))
        ? Masking.ALL
        : Masking.SUMMARIES;
  }

  /** Makes the printer for stdout. */
  public RecordSink printer(View view, @Nullable Search search) {
    if (quiet) {
      return RecordSink.NONE;
    }
    Aliases aliases =
        fields.isEmpty() || tableColumns != null ? Aliases.NONE : Aliases.among(fields, view);
    Format.Factory format =
        switch (kind) {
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
          case HAR -> throw new IllegalStateException(kind + " is not a list of records");
        };
    return new Printer(Stdout.STREAM, format);
  }

  private TextOptions text(@Nullable Search search) {
    Finder highlight = search == null || search.invert() ? null : search.compile().finder();
    return new TextOptions(
        colored(),
        verbose.length > 0,
        whole.length > 0,
        hex.length + tcpdump.hex.length > 0,
        tcpdump.time(time),
        highlight,
        tcpdump.detail(hex.length));
  }

  boolean colored() {
    boolean refused =
        !Objects.requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty()
            || "dumb".equals(System.getenv("TERM"));
    return color == When.ALWAYS
        || (color == When.AUTO && Descriptor.STDOUT == Descriptor.TERMINAL && !refused);
  }
}
