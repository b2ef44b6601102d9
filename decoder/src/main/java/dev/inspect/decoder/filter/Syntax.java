package dev.inspect.decoder.filter;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as it was written. Its token is where a complaint about it points. */
sealed interface Syntax {
  Token token();

  /** A field or a constant. */
  record Atom(Token token) implements Syntax {}

  /** A value in braces, which is never a constant. */
  record Braced(Token token, Syntax inner) implements Syntax {}

  record Call(Token token, Syntax argument) implements Syntax {}

  record Slice(Token token, Syntax whole) implements Syntax {}

  /** {@code ip.src#2}; the token is the number. */
  record Level(Token token, Syntax field) implements Syntax {}

  record Arithmetic(Token token, Syntax left, Syntax right) implements Syntax {}

  /**
   * A comparison, {@code contains} or {@code matches}, after {@code any}, {@code all} or neither.
   */
  record Relation(Token token, @Nullable Token quantifier, Syntax left, Syntax right)
      implements Syntax {}

  record Membership(Token token, @Nullable Token quantifier, Syntax left, List<Range> set)
      implements Syntax {}

  /** A member of a set. A single value has no {@code high}. */
  record Range(Token low, @Nullable Token high) {}

  record Not(Token token, Syntax inner) implements Syntax {}

  /** Several conditions with one of {@code and}, {@code or} and {@code xor} between them. */
  record Junction(Token token, List<Syntax> parts) implements Syntax {}
}
