package dev.inspect.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.filter.FilterException;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.view.View;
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
    FilterException fault = usual == View.PACKETS || usual == View.STREAMS ? fault(usual) : null;
    View implied = fault == null ? null : fault.impliedView();
    return implied == null ? usual : implied;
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
  void check(View view) {
    FilterException fault = fault(view);
    if (fault != null) {
      throw new UsageException(
          "--where: " + fault.getMessage(),
          Caret.under(requireNonNull(where()), fault.start(), fault.end()));
    }
  }
}
