package dev.inspect.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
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

/** What is asked of the records. */
final class AskOptions extends OptionSet {
  final List<String> conditions =
      repeated(
          "-Y --where",
          "EXPR",
          String.class,
          "Only records such that status >= 500; as in Wireshark.");

  final List<String> by =
      repeated("--by", "A,B", String.class, "A table of counts, by these fields.");

  final Option<String> every =
      option("--every", "TIME", String.class, "A table for each 1s or 5m of the capture.");

  final Option<String> sort =
      option(
          "--sort",
          "FIELD",
          String.class,
          "Order a table by count, bytes, failed, p95 or a field.");

  AskOptions() {
    super(OptionGroup.ASK);
  }

  @Nullable Grouping grouping() {
    if (by.isEmpty() && !every.given()) {
      return null;
    }
    List<String> fields = new ArrayList<>();
    for (String list : by) {
      for (String name : list.split(",", -1)) {
        fields.add(name.strip());
      }
    }
    Duration span =
        every.given()
            ? UsageException.parse("--every", () -> Quantities.duration(every.get()))
            : null;
    try {
      return new Grouping(fields, span, sort.orElse("count"));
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
          !sort.given(), "--sort orders a table: add --by, as in --by src --sort bytes");
      return;
    }
    UsageException.require(
        view != View.TOP,
        "--show top is a table of its own: use --show flows with --by or --every");
    UsageException.require(
        format.kind.get() != FormatOptions.Kind.RAW,
        "a table has no payload: use --format text, json or csv");
    try {
      format.tableColumns =
          grouping.columns(new GroupFields(grouping, view, new PacketHistory()).measures());
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
