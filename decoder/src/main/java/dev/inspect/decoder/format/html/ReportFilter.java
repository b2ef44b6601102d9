package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.filter.FilterException;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.Grep;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.view.DatagramSummaries;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Picks what a page is about. A flow is picked as a whole, since findings drawn from some of its
 * packets would be wrong.
 */
public final class ReportFilter {
  /** The records that an expression may be about, in the order in which they are tried. */
  public static final List<View> SUBJECTS =
      List.of(View.FLOWS, View.CALLS, View.MESSAGES, View.PACKETS);

  /** An expression about content may quote a secret. */
  private static final Pattern CONTENT =
      Pattern.compile("(?i)header|payload|cookie|auth|pass|args|contains|matches|~");

  private static final Pattern STRING = Pattern.compile("([\"']).*\\1");

  final boolean problems;
  private final View subject;
  private final @Nullable Filter where;
  private final @Nullable Grep grep;
  private final PacketHistory history = new PacketHistory();
  private final PacketRecord packet;
  private final List<String> words = new ArrayList<>();

  /** Whether the expression reads only what a flow has from its start, such as its ends. */
  private final boolean constant;

  /**
   * Takes the query's expression, which is about the records of {@code subject}, and its search.
   */
  public ReportFilter(Query query, View subject) {
    this.subject = subject;
    String expression = query.records().where();
    Search search = query.search();
    problems = query.flows().problems();
    where = expression == null ? null : Filter.compile(expression, subject, history);
    grep = search == null ? null : search.compile();
    constant = expression != null && subject == View.FLOWS && fits(expression, View.CALLS);
    packet = new PacketRecord(new Packet(), new DatagramSummaries(query.messages().assignments()));
    if (expression != null) {
      boolean risky =
          query.records().masking() != Masking.NONE && CONTENT.matcher(expression).find();
      words.add(
          subject.word()
              + " where "
              + (risky ? STRING.matcher(expression).replaceAll(Secrets.MASK) : expression));
    }
    if (search != null) {
      // What is looked for may itself be a secret.
      words.add("what --grep selects");
    }
    if (problems) {
      words.add("flows with a finding");
    }
    if (query.flows().only() != null) {
      words.add("flow " + query.flows().only());
    }
  }

  /** The first of {@link #SUBJECTS} that has all of an expression's fields, or else calls. */
  public static View subject(String expression) {
    return SUBJECTS.stream().filter(view -> fits(expression, view)).findFirst().orElse(View.CALLS);
  }

  private static boolean fits(String expression, View view) {
    try {
      var unused = Filter.compile(expression, view, new PacketHistory());
      return true;
    } catch (FilterException e) {
      return false;
    }
  }

  /** Each condition in words. */
  List<String> words() {
    return words;
  }

  void observe(Packet next) {
    if (where != null && where.dependsOnEarlierPackets()) {
      history.observe(next);
    }
  }

  /** Whether the expression holds of a flow already, and will. */
  boolean holdsOfOpen(Flow flow) {
    return where == null || (constant && where.test(new FlowRecord(flow, List.of())));
  }

  /** Whether {@link #holdsOfOpen} is the last word. */
  boolean decidesEarly() {
    return constant;
  }

  /** Whether the expression is about this kind of record, and holds of it. */
  boolean holds(View kind, TypedRecord record) {
    return kind == subject && where != null && where.test(record);
  }

  boolean holds(Packet next) {
    return subject == View.PACKETS && holds(View.PACKETS, packet.of(next));
  }

  /** Whether a call has to keep a field for the expression. */
  boolean reads(Field field) {
    return where != null && subject == View.CALLS && where.reads(field);
  }

  boolean searches() {
    return grep != null;
  }

  boolean finds(Searchable record) {
    return grep == null || record.contains(grep.finder()) != grep.invert();
  }

  /** Whether a call is wanted, if its flow is. */
  boolean wants(CallRecord call) {
    return finds(call) && (where == null || subject != View.CALLS || where.test(call));
  }

  boolean isAboutCalls() {
    return subject == View.CALLS;
  }
}
