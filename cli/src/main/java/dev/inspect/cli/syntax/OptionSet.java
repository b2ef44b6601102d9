package dev.inspect.cli.syntax;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.ISetter;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ScopeType;

/**
 * Options that belong together. A subclass declares each as a field, in the order of the help:
 *
 * <pre>{@code
 * final Flag quiet = flag("-q --quiet", "Print no records.");
 * final Setting<Long> limit = setting("--limit", "N", Long.MAX_VALUE, "Stop after N records.");
 * }</pre>
 *
 * A value is a string, a number, a path or an enum.
 */
public abstract class OptionSet {
  /** In place of a description, it keeps an option out of the help. */
  protected static final String HIDDEN = "";

  final List<OptionSpec.Builder> options = new ArrayList<>();
  private final OptionGroup group;

  protected OptionSet(OptionGroup group) {
    this.group = group;
  }

  /** Takes in the options of another set, at this place. */
  protected final <S extends OptionSet> S include(S other) {
    options.addAll(((OptionSet) other).options);
    return other;
  }

  protected final Flag flag(String names, String description) {
    return new Flag(add(named(names, description).type(boolean.class)));
  }

  /** A flag that may mean more when it is repeated, as -tt does. */
  protected final Flag counted(String names, String description) {
    return new Flag(add(named(names, description).type(boolean[].class).arity("0")));
  }

  /** A flag that subcommands have too. Its builder comes from {@link #named}. */
  protected final Flag inherited(OptionSpec.Builder flag) {
    return new Flag(add(flag.type(boolean.class).scopeType(ScopeType.INHERIT)));
  }

  protected final <T> Option<T> option(
      String names, String label, Class<T> type, String description) {
    return new Option<>(add(valued(names, label, type, description)));
  }

  protected final <T> Option<T> option(
      String names, String label, Class<T> type, ITypeConverter<T> converter, String description) {
    return new Option<>(add(valued(names, label, type, description).converters(converter)));
  }

  protected final <T> Setting<T> setting(String names, String label, T usual, String description) {
    Class<?> type = usual instanceof Enum<?> choice ? choice.getDeclaringClass() : usual.getClass();
    return new Setting<>(add(valued(names, label, type, description)), usual);
  }

  protected final Setting<String> required(String names, String label, String description) {
    return new Setting<>(add(valued(names, label, String.class, description).required(true)), "");
  }

  /** Returns the list that will hold the value of each use. */
  protected final <T> List<T> repeated(
      String names, String label, Class<T> type, String description) {
    List<T> values = new ArrayList<>();
    add(values, valued(names, label, type, description));
    return values;
  }

  /** A repeated option whose values are split at commas. */
  protected final List<String> commaSeparated(String names, String label, String description) {
    List<String> values = new ArrayList<>();
    add(values, valued(names, label, String.class, description).splitRegex(","));
    return values;
  }

  /** Gives a repeated option one more name, which the help leaves out. */
  protected final void alias(String name, String label, List<String> values) {
    add(values, valued(name, label, String.class, HIDDEN));
  }

  /** A hidden flag that stands for one value of a setting. Whichever is given last holds. */
  protected final <T> void shorthand(String name, Setting<T> setting, T meaning) {
    ISetter setter =
        new ISetter() {
          @Override
          public <V> V set(V wanted) {
            if (Boolean.TRUE.equals(wanted)) {
              setting.binding.set(meaning);
            }
            return wanted;
          }
        };
    options.add(named(name, HIDDEN).type(boolean.class).setter(setter));
  }

  /** Starts an option, whose names are separated by spaces. */
  protected final OptionSpec.Builder named(String names, String description) {
    OptionSpec.Builder option =
        OptionSpec.builder(names.split(" ", -1)).userObject(group).hasInitialValue(false);
    return description.equals(HIDDEN) ? option.hidden(true) : option.description(description);
  }

  private OptionSpec.Builder valued(String names, String label, Class<?> type, String description) {
    OptionSpec.Builder option =
        named(names, description).paramLabel(label).type(type).auxiliaryTypes(type);
    return type == Path.class ? option.converters(new PathConverter()) : option;
  }

  private ValueBinding add(OptionSpec.Builder option) {
    ValueBinding binding = new ValueBinding();
    options.add(option.getter(binding).setter(binding));
    return binding;
  }

  private void add(List<?> values, OptionSpec.Builder option) {
    ListBinding binding = new ListBinding(values);
    options.add(option.type(List.class).getter(binding).setter(binding));
  }

  private static final class PathConverter implements ITypeConverter<Path> {
    @Override
    public Path convert(String name) {
      return Path.of(name);
    }
  }
}
