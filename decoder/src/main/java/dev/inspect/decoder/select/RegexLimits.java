package dev.inspect.decoder.select;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Refuses the expressions that RE2/J would never finish compiling, or run out of stack on. */
final class RegexLimits {
  /** How many characters an expression may have once its counted repeats are written out. */
  static final int MAX_SIZE = 100_000;

  /** How many groups, alternatives and repeats it may then have. */
  static final int MAX_BRANCHES = 2500;

  /** Old Cyrillic letters, whose other case does not lead back to them. */
  private static final int FIRST_ONE_WAY = 0x1c80;

  private static final int LAST_ONE_WAY = 0x1c88;

  private static final Pattern COUNT = Pattern.compile("\\{(\\d{1,4})(?:,(\\d{0,4}))?}");
  private static final Pattern CHARACTER =
      Pattern.compile("(?s)\\\\x\\{0*(\\p{XDigit}{1,6})}|\\\\[0-7]{1,3}|\\\\x..|\\\\?(.)");

  private record Cost(long size, long branches) {
    Cost plus(Cost other, long times) {
      return new Cost(size + times * other.size, branches + times * other.branches);
    }
  }

  private static final Cost NONE = new Cost(0, 0);
  private static final Cost LETTER = new Cost(1, 0);
  private static final Cost BRANCH = new Cost(0, 1);

  private RegexLimits() {}

  /** Throws an {@link IllegalArgumentException} that says what to change. */
  static void check(String regex, boolean ignoreCase) {
    checkSize(regex);
    if ((ignoreCase && !regex.matches("(?s)(\\(\\?-m\\))?\\(\\?-i\\)[^()]*"))
        || Pattern.compile("\\(\\?[msU]*i").matcher(regex).find()) {
      checkFolding(regex);
    }
  }

  private static void checkSize(String regex) {
    // The cost so far, where each open group began, and the cost of what a repeat would apply to.
    Cost total = NONE;
    Deque<Cost> groups = new ArrayDeque<>();
    Cost last = LETTER;
    Matcher count = COUNT.matcher(regex);
    for (int at = 0; at < regex.length(); at++) {
      char c = regex.charAt(at);
      if (c == '{' && count.region(at, regex.length()).lookingAt()) {
        int least = Integer.parseInt(count.group(1));
        String upTo = count.group(2);
        int most = upTo == null || upTo.isEmpty() ? least : Math.max(least, Integer.parseInt(upTo));
        total = total.plus(last, Math.max(0, most - 1)).plus(BRANCH, most - least);
        last = NONE.plus(last, Math.max(1, most)).plus(BRANCH, most - least);
        at = count.end() - 1;
      } else if (c == '(' && regex.startsWith("?", at + 1) && flagsEnd(regex, at) > 0) {
        at = flagsEnd(regex, at);
      } else if (c == '(') {
        groups.push(total);
        total = total.plus(BRANCH, 2);
      } else if (c == ')' && !groups.isEmpty()) {
        last = total.plus(groups.pop(), -1);
      } else if ("|?*+^$".indexOf(c) >= 0) {
        total = total.plus(BRANCH, 1);
        last = last.plus(BRANCH, 1);
      } else {
        last =
            c == '\\'
                ? LETTER.plus(
                    BRANCH,
                    at + 1 < regex.length() && "bBAz".indexOf(regex.charAt(at + 1)) >= 0 ? 1 : 0)
                : LETTER;
        int end = atomEnd(regex, at);
        boolean quote = regex.startsWith("\\Q", at);
        total = total.plus(last, quote ? end - at : 1);
        // A repeat after an empty quote applies to what came before.
        last = quote ? total : last;
        at = end;
      }
      if (total.size > MAX_SIZE || total.branches > MAX_BRANCHES) {
        throw new IllegalArgumentException(
            "this regular expression is too large: use fewer or smaller repeats");
      }
    }
  }

  /** Returns where flags such as {@code (?i)} end, or -1 if this opens a group. */
  private static int flagsEnd(String regex, int at) {
    int end = at + 2;
    while (end < regex.length() && "imsU-".indexOf(regex.charAt(end)) >= 0) {
      end++;
    }
    return regex.startsWith(")", end) ? end : -1;
  }

  /** Returns the index of the last character of an escape, a quote, a class or a letter. */
  private static int atomEnd(String regex, int at) {
    if (regex.startsWith("\\Q", at)) {
      int end = regex.indexOf("\\E", at);
      return end < 0 ? regex.length() : end + 1;
    } else if (regex.startsWith("\\x{", at)) {
      return Math.max(at + 1, regex.indexOf('}', at));
    } else if (regex.charAt(at) != '[') {
      return regex.charAt(at) == '\\' ? at + 1 : at;
    }
    int first = at + (regex.startsWith("^", at + 1) ? 2 : 1);
    int end = first;
    while (end < regex.length() && (end == first || regex.charAt(end) != ']')) {
      int named = regex.startsWith("[:", end) ? regex.indexOf(":]", end) : -1;
      end = named > 0 ? named + 2 : end + (regex.charAt(end) == '\\' ? 2 : 1);
    }
    return end;
  }

  private static void checkFolding(String regex) {
    int before = -1;
    boolean range = false;
    for (Matcher next = CHARACTER.matcher(regex); next.find(); ) {
      int code =
          next.group(1) != null
              ? Integer.parseInt(next.group(1), 16)
              : next.group(2) != null ? next.group(2).codePointAt(0) : 0;
      if (code >= FIRST_ONE_WAY && (range ? before : code) <= LAST_ONE_WAY) {
        throw new IllegalArgumentException(
            "case cannot be ignored for U+1C80 to U+1C88: leave them out of the range, or start with (?-i)");
      }
      range = next.group().equals("-") && !range && regex.lastIndexOf('[', next.start()) >= 0;
      before = range ? before : code;
    }
  }
}
