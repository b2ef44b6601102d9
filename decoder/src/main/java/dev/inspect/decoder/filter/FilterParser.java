package dev.inspect.decoder.filter;

import java.util.ArrayList;
import java.util.List;

/**
 * Reads an expression by recursive descent.
 *
 * <pre>
 * or       = xor {"or" xor}          xor = and {"xor" and}          and = not {"and" not}
 * not      = "not" not | relation
 * relation = ["any" | "all"] sum [operator sum | ["not"] "in" set]
 * sum      = product {("+" | "-" | "&amp;") product}       product = value {("*" | "/" | "%") value}
 * value    = ("(" or ")" | "{" sum "}" | word "(" sum ")" | word | string) {"#" word | slice}
 * </pre>
 */
final class FilterParser {
  private static final List<String> JUNCTIONS = List.of("||", "^^", "&&");
  private static final List<List<String>> ARITHMETIC =
      List.of(List.of("+", "-", "&"), List.of("*", "/", "%"));
  private static final List<String> RELATIONS =
      List.of("==", "!=", "===", "!==", "<", "<=", ">", ">=", "contains", "~");

  private final Lexer lexer;
  private Token token;
  private int depth;

  private FilterParser(String text) {
    lexer = new Lexer(text);
    token = lexer.next();
  }

  static Syntax parse(String text) {
    if (text.length() > Filter.MAX_LENGTH) {
      throw new FilterException(
          "an expression may have "
              + Filter.MAX_LENGTH
              + " characters, and this has "
              + text.length(),
          new Token(Token.Sort.WORD, "", Filter.MAX_LENGTH, Filter.MAX_LENGTH + 1));
    }
    FilterParser parser = new FilterParser(text);
    Syntax whole = parser.junction(0);
    if (parser.token.sort() != Token.Sort.END) {
      throw parser.expected("an operator such as ==, and, or");
    }
    return whole;
  }

  private Token take() {
    Token taken = token;
    token = lexer.next();
    return taken;
  }

  private boolean at(List<String> symbols) {
    return token.sort() == Token.Sort.SYMBOL && symbols.contains(token.text());
  }

  private void expect(String symbol) {
    if (!token.is(symbol)) {
      throw expected("'" + symbol + "'");
    }
    take();
  }

  private FilterException expected(String what) {
    return new FilterException("expected " + what + ", and found " + token.quoted(), token);
  }

  private void descend() {
    if (++depth > Filter.MAX_DEPTH) {
      throw new FilterException("an expression may nest " + Filter.MAX_DEPTH + " deep", token);
    }
  }

  private Syntax junction(int level) {
    if (level == JUNCTIONS.size()) {
      return not();
    }
    List<Syntax> parts = new ArrayList<>(List.of(junction(level + 1)));
    Token operator = token;
    while (token.is(JUNCTIONS.get(level))) {
      take();
      parts.add(junction(level + 1));
    }
    return parts.size() == 1 ? parts.get(0) : new Syntax.Junction(operator, parts);
  }

  private Syntax not() {
    if (!token.is("!")) {
      return relation();
    }
    descend();
    Syntax not = new Syntax.Not(take(), not());
    depth--;
    return not;
  }

  private Syntax relation() {
    Token quantifier = token.is("any") || token.is("all") ? take() : null;
    Syntax left = arithmetic(0);
    if (at(RELATIONS)) {
      return new Syntax.Relation(take(), quantifier, left, arithmetic(0));
    } else if (token.is("in") || token.is("!")) {
      Token first = token;
      if (first.is("!")) {
        take();
      }
      expect("in");
      Syntax member = new Syntax.Membership(first, quantifier, left, set());
      return first.is("!") ? new Syntax.Not(first, member) : member;
    } else if (quantifier != null) {
      throw expected("a comparison");
    }
    return left;
  }

  private List<Syntax.Range> set() {
    expect("{");
    List<Syntax.Range> set = new ArrayList<>();
    do {
      // Wireshark 3 had only spaces between the members.
      if (!set.isEmpty() && token.is(",")) {
        take();
      }
      Token low = atom();
      Token high = null;
      if (token.is("..")) {
        take();
        high = atom();
      }
      set.add(new Syntax.Range(low, high));
    } while (token.is(",") || isAtom());
    expect("}");
    return set;
  }

  private boolean isAtom() {
    Token.Sort sort = token.sort();
    return sort == Token.Sort.WORD || sort == Token.Sort.STRING || sort == Token.Sort.CHARACTER;
  }

  private Token atom() {
    if (!isAtom()) {
      throw expected("a field or a value");
    }
    return take();
  }

  private Syntax arithmetic(int level) {
    if (level == ARITHMETIC.size()) {
      return value();
    }
    int before = depth;
    Syntax left = arithmetic(level + 1);
    while (at(ARITHMETIC.get(level))) {
      descend();
      left = new Syntax.Arithmetic(take(), left, arithmetic(level + 1));
    }
    depth = before;
    return left;
  }

  private Syntax value() {
    int before = depth;
    Syntax value;
    if (token.is("(")) {
      value = enclosed(")", true);
    } else if (token.is("{")) {
      value = new Syntax.Braced(token, enclosed("}", false));
    } else {
      Token atom = atom();
      boolean call = atom.sort() == Token.Sort.WORD && token.is("(");
      value = call ? new Syntax.Call(atom, enclosed(")", false)) : new Syntax.Atom(atom);
    }
    while (token.is("#") || token.sort() == Token.Sort.SLICE) {
      descend();
      Token suffix = take();
      value = suffix.is("#") ? new Syntax.Level(atom(), value) : new Syntax.Slice(suffix, value);
    }
    depth = before;
    return value;
  }

  private Syntax enclosed(String closing, boolean condition) {
    descend();
    take();
    Syntax inner = condition ? junction(0) : arithmetic(0);
    expect(closing);
    return inner;
  }
}
