package dev.inspect.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.filter.FilterException;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.stage.GroupFields;
import dev.inspect.decoder.view.View;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What is asked of the records. */
final class AskOptions {
  @Option(
      names = {"-Y", "--where"},
      paramLabel = "EXPR",
      description = "Only records such that status >= 500; as in Wireshark.")
  List<String> conditions = new ArrayList<>();

  @Option(names = "--by", paramLabel = "A,B", description = "A table of counts, by these fields.")
  List<String> by = new ArrayList<>();

  @Option(
      names = "--every",
      paramLabel = "TIME",
      description = "A table for each 1s or 5m of the capture.")
  @Nullable String every;

  @Option(
      names = "--sort",
      paramLabel = "FIELD",
      description = "Order a table by count, bytes, failed, p95 or a field.")
  @Nullable String sort;

  @Nullable Grouping grouping() {
    if (by.isEmpty() && every == null) {
      return null;
    }
    List<String> fields = new ArrayList<>();
    for (String list : by) {
      for (String name : list.split(",", -1)) {
        fields.add(name.strip());
      }
    }
    String length = every;
    Duration span =
        length == null ? null : UsageException.parse("--every", () -> Quantities.duration(length));
    try {
      return new Grouping(fields, span, sort == null ? "count" : sort);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  /** All the conditions as one. A blank one, as a script's empty variable gives, is none. */
  @Nullable String where() {
    List<String> given = new ArrayList<>();
    for (String condition : conditions) {
      if (!condition.isBlank()) {
        given.add(condition);
      }
    }
    return given.size() > 1
        ? "(" + String.join(") and (", given) + ")"
        : given.isEmpty() ? null : given.get(0);
  }

  /** The view that a protocol's field asks for, where none is named and the usual one lacks it. */
  View implied(View usual) {
    if (usual != View.PACKETS && usual != View.STREAMS) {
      return usual;
    }
    FilterException fault = fault(usual);
    View implied = fault == null ? null : fault.impliedView();
    return implied != null ? implied : impliedByKeys(usual);
  }

  private View impliedByKeys(View usual) {
    Grouping grouping = grouping();
    for (String name : grouping == null ? List.<String>of() : grouping.by()) {
      FieldScope scope = new FieldScope(usual, new PacketHistory());
      View implied =
          scope.own(name) == null && scope.wireshark(name) == null
              ? scope.explain(name).impliedView()
              : null;
      if (implied != null) {
        return implied;
      }
    }
    return usual;
  }

  private @Nullable FilterException fault(View view) {
    String where = where();
    try {
      if (where != null) {
        var unused = Filter.compile(where, view, new PacketHistory());
      }
      return null;
    } catch (FilterException e) {
      return e;
    }
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(View view, FormatOptions format) {
    FilterException fault = fault(view);
    if (fault != null) {
      throw new UsageException(
          "--where: " + fault.getMessage(),
          Caret.under(requireNonNull(where()), fault.start(), fault.end()));
    }
    Grouping grouping = grouping();
    if (grouping == null) {
      UsageException.require(
          sort == null, "--sort orders a table: add --by, as in --by src --sort bytes");
      return;
    }
    UsageException.require(
        view != View.TOP,
        "--show top is a table of its own: use --show flows with --by or --every");
    UsageException.require(
        format.kind != FormatOptions.Kind.RAW,
        "a table has no payload: use --format text, json or csv");
    try {
      format.tableColumns =
          grouping.columns(new GroupFields(grouping, view, new PacketHistory()).measures());
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
