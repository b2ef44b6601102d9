package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.HeaderNames;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.lookup.UnknownName;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks an expression's names and types, and turns it into a condition. */
final class FilterCompiler {
  private final FieldScope scope;

  /** Whether a slice is being compiled, inside which there may be no other. */
  private boolean slicing;

  FilterCompiler(FieldScope scope) {
    this.scope = scope;
  }

  Condition condition(Syntax syntax) {
    if (syntax instanceof Syntax.Junction junction) {
      List<Condition> parts = new ArrayList<>();
      for (Syntax part : junction.parts()) {
        parts.add(condition(part));
      }
      return junction.token().is("^^")
          ? new Condition.Parity(parts)
          : new Condition.Chain(parts, junction.token().is("||"));
    } else if (syntax instanceof Syntax.Not not) {
      return new Condition.Negation(condition(not.inner()));
    } else if (syntax instanceof Syntax.Membership membership) {
      return membership(membership);
    } else if (syntax instanceof Syntax.Relation relation) {
      return relation.token().is("contains") || relation.token().is("~")
          ? search(relation)
          : comparison(relation);
    }
    if (syntax instanceof Syntax.Slice) {
      return new Condition.Quantified(operand(syntax), false, value -> value.length() > 0);
    }
    return new Condition.Presence(
        operand(syntax), syntax instanceof Syntax.Arithmetic || syntax instanceof Syntax.Call);
  }

  private static boolean all(@Nullable Token quantifier, boolean otherwise) {
    return quantifier == null ? otherwise : quantifier.is("all");
  }

  private Condition comparison(Syntax.Relation relation) {
    Token operator = relation.token();
    boolean all = all(relation.quantifier(), operator.is("!=") || operator.is("==="));
    boolean mirrored = isPlainlyConstant(relation.left());
    Syntax first = mirrored ? relation.right() : relation.left();
    Syntax second = mirrored ? relation.left() : relation.right();
    Comparison written = Comparison.of(operator.text());
    Comparison order = mirrored ? written.mirrored() : written;
    Accessor field = comparable(first);
    if (isConstant(second, field)) {
      boolean exact = order == Comparison.EQUAL || order == Comparison.UNEQUAL;
      Constant constant = constant(second.token(), field, exact);
      return new Condition.Quantified(field, all, value -> constant.relates(value, order));
    }
    Accessor other = comparable(second);
    for (ValueType type : field.types()) {
      if (other.types().stream().anyMatch(theirs -> Comparison.comparable(type, theirs))) {
        return new Condition.Pairwise(field, other, all, order);
      }
    }
    throw new FilterException(
        "this compares "
            + ValueType.phrase(field.types())
            + " with "
            + ValueType.phrase(other.types()),
        operator);
  }

  private Condition membership(Syntax.Membership membership) {
    Accessor field = comparable(membership.left());
    List<Constant> lows = new ArrayList<>();
    List<Constant> highs = new ArrayList<>();
    for (Syntax.Range range : membership.set()) {
      Token high = range.high();
      Constant low = constant(range.low(), field, high == null);
      lows.add(low);
      highs.add(high == null ? low : constant(high, field, false));
    }
    return new Condition.Quantified(
        field,
        all(membership.quantifier(), false),
        value -> {
          for (int i = 0; i < lows.size(); i++) {
            if (lows.get(i).relates(value, Comparison.AT_LEAST)
                && highs.get(i).relates(value, Comparison.AT_MOST)) {
              return true;
            }
          }
          return false;
        });
  }

  private Condition search(Syntax.Relation relation) {
    Accessor field = operand(relation.left());
    Set<ValueType> types = field.types();
    if (!field.isMessage()
        && !types.contains(ValueType.TEXT)
        && !types.contains(ValueType.BYTES)
        && !types.equals(Set.of(ValueType.MAC))) {
      throw new FilterException(
          "only text and bytes can be searched, and this is "
              + ValueType.phrase(types)
              + ": use == or in",
          relation.left().token());
    }
    Token wanted = relation.right().token();
    if (!(relation.right() instanceof Syntax.Atom)
        || (wanted.text().contains(".") && !isConstant(relation.right(), field))) {
      throw new FilterException("only a constant can be looked for", wanted);
    }
    Finder finder =
        relation.token().is("~") ? Searches.matches(wanted) : Searches.contains(wanted, field);
    if (field.isMessage()) {
      scope.readEverything();
      return new Condition.Quantified(
          field,
          false,
          value -> scope.record() instanceof Searchable whole && whole.contains(finder));
    }
    return new Condition.Quantified(
        field,
        all(relation.quantifier(), false),
        value -> value.type().hasBytes() && finder.isIn(value.data(), value.at(), value.length()));
  }

  /** {@code exact} says that a word which the field never has must be a mistake. */
  private static Constant constant(Token token, Accessor field, boolean exact) {
    Constant constant = new Constant(token, field);
    List<String> choices = field.choices();
    if (exact
        && constant.first().type() == ValueType.TEXT
        && !choices.isEmpty()
        && !choices.contains(token.text())) {
      String nearest = Spelling.nearest(token.text().toLowerCase(Locale.ROOT), choices);
      throw new FilterException(
          "this field is never "
              + token.quoted()
              + ": "
              + (nearest == null
                  ? "use one of " + String.join(", ", choices)
                  : "did you mean " + nearest + "?"),
          token);
    }
    return constant;
  }

  private static boolean isPlainlyConstant(Syntax syntax) {
    Token token = syntax.token();
    return syntax instanceof Syntax.Atom
        && (token.sort() != Token.Sort.WORD
            || !Character.isLetter(token.text().charAt(0))
            || token.text().contains(":"));
  }

  /** Whether something that stands opposite a field is a constant, and not another field. */
  private boolean isConstant(Syntax syntax, Accessor opposite) {
    if (!(syntax instanceof Syntax.Atom) || isPlainlyConstant(syntax)) {
      return syntax instanceof Syntax.Atom;
    }
    Token token = syntax.token();
    String word = token.text();
    if (opposite.choices().contains(word)
        || opposite.words().containsKey(word.toUpperCase(Locale.ROOT))) {
      return true;
    }
    // A scope of its own, so that a word which proves to be text is not read from every record.
    Accessor named = new FieldScope(scope.view(), new PacketHistory()).find(word);
    if (named == null) {
      return !UnknownName.looksLikeWiresharks(word);
    } else if (word.contains(".") || !opposite.types().contains(ValueType.TEXT)) {
      return false;
    } else if (named.types().contains(ValueType.TEXT)) {
      throw new FilterException(
          "'"
              + word
              + "' is also a field: write \""
              + word
              + "\" for the word, or {"
              + word
              + "} for the field",
          token);
    }
    return opposite.types().size() == 1;
  }

  private Accessor comparable(Syntax syntax) {
    Accessor field = operand(syntax);
    if (field.types().equals(Set.of(ValueType.OBJECT))) {
      throw new FilterException(
          syntax.token().quoted()
              + " has no value to compare: write it alone, or name one of its fields",
          syntax.token());
    }
    return field;
  }

  private Accessor operand(Syntax syntax) {
    Token token = syntax.token();
    if (syntax instanceof Syntax.Atom) {
      return field(syntax);
    } else if (syntax instanceof Syntax.Braced braced) {
      return operand(braced.inner());
    } else if (syntax instanceof Syntax.Call call) {
      Accessor argument = operand(call.argument());
      return Operands.function(token, argument, !isHeaderName(call.argument()));
    } else if (syntax instanceof Syntax.Level level) {
      if (!isHeaderName(level.field())) {
        throw new FilterException(
            "only Wireshark's fields of packets have levels", level.field().token());
      }
      return Operands.level(token, field(level.field()));
    } else if (syntax instanceof Syntax.Slice slice) {
      if (slicing) {
        throw new FilterException("a slice cannot be sliced again", token);
      }
      slicing = true;
      Accessor whole = operand(slice.whole());
      slicing = false;
      return Operands.slice(token, whole);
    } else if (syntax instanceof Syntax.Arithmetic arithmetic) {
      return arithmetic(arithmetic);
    }
    throw new FilterException("this gives true or false, and a value is needed here", token);
  }

  private boolean isHeaderName(Syntax syntax) {
    return syntax instanceof Syntax.Atom
        && scope.view() == View.PACKETS
        && HeaderNames.names().contains(syntax.token().text());
  }

  private Accessor field(Syntax atom) {
    Token token = atom.token();
    if (isPlainlyConstant(atom)) {
      throw new FilterException("expected a field, and found " + token.quoted(), token);
    }
    Accessor field = scope.find(token.text());
    if (field == null) {
      UnknownName unknown = scope.explain(token.text());
      throw new FilterException(unknown.message(), token, unknown.impliedView());
    }
    return field;
  }

  private Accessor arithmetic(Syntax.Arithmetic arithmetic) {
    char operator = arithmetic.token().text().charAt(0);
    boolean mirrored = isPlainlyConstant(arithmetic.left());
    Accessor field = comparable(mirrored ? arithmetic.right() : arithmetic.left());
    Syntax second = mirrored ? arithmetic.left() : arithmetic.right();
    ValueType own = Collections.min(field.types());
    boolean scales =
        own == ValueType.DURATION && (operator == '*' || (operator == '/' && !mirrored));
    Accessor like =
        Operands.ofType(
            scales ? Set.of(ValueType.NUMBER) : own.isNumeric() ? Set.of(own) : field.types());
    Accessor other =
        isConstant(second, like)
            ? Operands.constant(new Constant(second.token(), like))
            : operand(second);
    ValueType type = own.isNumeric() ? own : Collections.min(other.types());
    boolean allowed =
        operator == '&'
            ? type == ValueType.NUMBER || (type.hasBytes() && type != ValueType.TEXT)
            : type == ValueType.NUMBER
                || type == ValueType.REAL
                || (type == ValueType.DURATION && (scales || operator == '+' || operator == '-'));
    if (!allowed || Collections.disjoint(like.types(), other.types())) {
      throw new FilterException(
          operator
              + " does not apply to "
              + ValueType.phrase(field.types())
              + " and "
              + ValueType.phrase(other.types()),
          arithmetic.token());
    }
    return Operands.arithmetic(operator, type, mirrored ? other : field, mirrored ? field : other);
  }
}
