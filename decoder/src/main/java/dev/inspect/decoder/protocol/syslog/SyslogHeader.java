package dev.inspect.decoder.protocol.syslog;

import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/** An entry's header. What does not fit one is left in the text, as RFC 3164 has a receiver do. */
final class SyslogHeader {
  private static final String BYTE_ORDER_MARK = "\357\273\277";
  private static final String WHITE_SPACE = " \t\n\013\f\r";
  private static final String NOT_IN_NAMES = " ]=\"";
  private static final int HEADER_FIELDS = 5;
  private static final int MAX_ELEMENT_ID = 64;
  private static final int MAX_HOST = 255;
  private static final int MAX_TAG = 48;
  private static final int MAX_PROC_ID = 128;

  private final byte[] data;
  private final int end;
  private final int priority;
  private int position;

  final Map<String, StringJoiner> structured = new LinkedHashMap<>();
  String timestamp = "";
  String host = "";
  String app = "";
  String procId = "";
  String msgId = "";

  /** Reads bytes that start with a priority. */
  SyslogHeader(Payload entry) {
    data = entry.data();
    int stop = entry.end();
    while (data[stop - 1] == 0 || Scan.isSpace(data[stop - 1])) {
      stop--;
    }
    end = stop;
    int number = 0;
    for (position = entry.at() + 1; !take(">"); position++) {
      number = 10 * number + data[position] - '0';
    }
    priority = number;
    int start = position;
    if (!newHeader()) {
      position = start;
      oldHeader();
    }
  }

  /** Passes over a {@link Match#prefix}, if it is here. */
  private boolean take(String pattern) {
    boolean there = Match.prefix(pattern, data, position, end) == Match.YES;
    position += there ? pattern.length() : 0;
    return there;
  }

  /** Reads up to any of some characters, or to the end. */
  private String until(String stops) {
    int start = position;
    while (position < end && stops.indexOf(data[position]) < 0) {
      position++;
    }
    return Scan.string(data, start, position);
  }

  /** Reads what {@link Scan#isWord} takes. */
  private String word(String others) {
    int start = position;
    while (position < end && Scan.isWord(data[position], others)) {
      position++;
    }
    return Scan.string(data, start, position);
  }

  private static boolean fits(String word, int most) {
    return !word.isEmpty() && word.length() <= most;
  }

  /** RFC 5424, section 6. */
  private boolean newHeader() {
    if (!take("1 ")) {
      return false;
    }
    String[] fields = new String[HEADER_FIELDS];
    for (int i = 0; i < fields.length; i++) {
      String field = until(WHITE_SPACE);
      if (field.isEmpty() || !take(" ")) {
        return false;
      }
      fields[i] = field.equals("-") ? "" : field;
    }
    int start = position;
    if (!take("-")) {
      if (position == end || data[position] != '[') {
        return false;
      }
      if (!elements()) {
        structured.clear();
        position = start;
      }
    }
    timestamp = fields[0];
    host = fields[1];
    app = fields[2];
    procId = fields[3];
    msgId = fields[4];
    take(" ");
    take(BYTE_ORDER_MARK);
    return true;
  }

  /** Reads structured data, and says whether it is sound. */
  private boolean elements() {
    for (int start = position; take("["); start = position) {
      String id = until(NOT_IN_NAMES);
      if (id.isEmpty()) {
        position = start;
        break;
      }
      while (take(" ")) {
        String name = until(NOT_IN_NAMES);
        if (name.isEmpty() || !take("=\"")) {
          return false;
        }
        Phrase value = new Phrase();
        while (position < end && !take("\"")) {
          boolean escaped = take("\\\"") || take("\\\\") || take("\\]");
          position += escaped ? 0 : 1;
          value.text(data, position - 1, position);
        }
        structured
            .computeIfAbsent(id + ":" + name, unused -> new StringJoiner(","))
            .add(value.toString());
      }
      if (id.length() > MAX_ELEMENT_ID || !take("]")) {
        return false;
      }
    }
    return true;
  }

  /** RFC 3164, section 4.1. A host is looked for only after a timestamp. */
  private void oldHeader() {
    int start = position;
    if (oldStamp() && take(" ")) {
      timestamp = Scan.string(data, start, position - 1);
      start = position;
      String sender = word(".:-");
      if (fits(sender, MAX_HOST) && !sender.endsWith(":") && take(" ")) {
        host = sender;
        start = position;
      }
    }
    position = start;
    String tag = word("./-");
    boolean numbered = take("[");
    String number = numbered ? until("] ") : "";
    if (fits(tag, MAX_TAG)
        && (!numbered || (fits(number, MAX_PROC_ID) && take("]")))
        && take(":")
        && (position == end || take(" "))) {
      app = tag;
      procId = number;
    } else {
      position = start;
    }
  }

  /** Passes over {@code Jan 31 14:00:00}, perhaps with a fraction, or a time of ISO 8601. */
  private boolean oldStamp() {
    if (take("####-##-##T")) {
      return !until(WHITE_SPACE).isEmpty();
    }
    int month = position;
    if (!take("??? ")
        || data[month] < 'A'
        || data[month] > 'Z'
        || !isLower(data[month + 1])
        || !isLower(data[month + 2])) {
      return false;
    }
    take(" ");
    if (!take("## ##:##:##") && !take("# ##:##:##")) {
      return false;
    }
    for (boolean fraction = take(".#"); fraction; ) {
      fraction = take("#");
    }
    return true;
  }

  private static boolean isLower(byte b) {
    return b >= 'a' && b <= 'z';
  }

  int facility() {
    return priority >> 3;
  }

  int severity() {
    return priority & 7;
  }

  /** What follows the header, without the white space and NULs that end it. */
  Payload text() {
    return Payload.of(data, position, end);
  }
}
