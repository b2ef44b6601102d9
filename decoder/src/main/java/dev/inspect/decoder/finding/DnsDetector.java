package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.text.Units;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code dns_unanswered}: a query that was sent again for want of an answer, or never got one. */
final class DnsDetector extends Detector {
  private static final int MAX_WAITING = 64;
  private static final int QUERY_COST = 160;
  private static final int MULTICAST_PORT = 5353;

  /** A query that comes again sooner was sent to several servers at once, or captured twice. */
  private static final long RETRY = 150 * MILLISECOND;

  /** The usual timeout of a resolver. */
  private static final long TIMEOUT = 5 * SECOND;

  /** A query without an answer. */
  final class PendingQuery {
    private final Request request;
    private final String key;
    private final long packet = flow.lastPacket();
    private final long at = flow.timers().now();
    private long repeatPacket;
    private long repeatedAt;
    private boolean elsewhere;

    /** Whether the server answered when it was asked again, in another flow. */
    private boolean serverIsUp;

    private @Nullable PendingQuery earlier;

    private PendingQuery(Request request, String key) {
      this.request = request;
      this.key = key;
    }

    /** It may outlast the parser's own record of the request. */
    private long cost() {
      return QUERY_COST + 2 * Footprint.of(key);
    }

    private String server() {
      return flow.endpoint(Side.SERVER);
    }

    private void repeated(long number, boolean asAnother) {
      long now = flow.timers().now();
      if (repeatPacket == 0 && now - at >= RETRY && flow.ending() == null) {
        repeatPacket = number;
        repeatedAt = now;
        elsewhere = asAnother;
        // The repeat may be in another flow, so this one must be looked at again.
        flow.timers().ringBy(flow, now);
      }
    }
  }

  private final Flow flow;
  private final Account account;
  private final Neighbours neighbours;
  private final DnsErrorDetector errors;
  private final List<PendingQuery> waiting = new ArrayList<>(2);

  /** The first query that was answered only after it was repeated. */
  private @Nullable PendingQuery delayed;

  private long delay;

  DnsDetector(Flow flow, Account account, Neighbours neighbours, DnsErrorDetector errors) {
    this.account = account;
    this.flow = flow;
    this.neighbours = neighbours;
    this.errors = errors;
  }

  void message(Side from, Message message) {
    Request request = message.request();
    if (flow.toGroup()
        || (flow.port(Side.SERVER) == MULTICAST_PORT && flow.port(Side.CLIENT) == MULTICAST_PORT)) {
      return;
    }
    errors.message(from, message);
    if (request == null || flow.tcp()) {
      return;
    }
    PendingQuery known =
        waiting.stream().filter(query -> query.request == request).findFirst().orElse(null);
    if (message.role() == Role.REQUEST && waiting.size() < MAX_WAITING) {
      ask(from, request);
    } else if (known != null && message.role() == Role.RETRY) {
      known.repeated(flow.lastPacket(), false);
    } else if (known != null && message.role() == Role.REPLY) {
      waiting.remove(known);
      account.charge(-known.cost());
      neighbours.answered(known.key, known);
      if (known.earlier != null) {
        known.earlier.serverIsUp = true;
      }
      // Another program may have asked the same of a slow server; only a true retry counts.
      if (delayed == null && known.repeatPacket != 0 && !known.elsewhere) {
        delayed = known;
        delay = flow.timers().now() - known.at;
      }
    }
  }

  /** Their answers can no longer be paired with them. */
  void forgetQueries() {
    waiting.forEach(query -> account.charge(-query.cost()));
    waiting.clear();
  }

  private void ask(Side from, Request request) {
    String client = flow.endpoint(from);
    PendingQuery query =
        new PendingQuery(
            request, client.substring(0, client.lastIndexOf(':') + 1) + request.label());
    waiting.add(query);
    account.charge(query.cost());
    PendingQuery earlier = neighbours.ask(query.key, query);
    if (earlier != null) {
      earlier.repeated(query.packet, true);
      earlier.earlier = null;
      query.earlier = earlier.server().equals(query.server()) ? earlier : null;
    }
  }

  private long since(PendingQuery query) {
    if (query.repeatPacket != 0) {
      return ALREADY;
    }
    return neighbours.sawReplies ? query.at + TIMEOUT : NEVER;
  }

  @Override
  long since() {
    long since = delayed == null ? NEVER : ALREADY;
    for (PendingQuery query : waiting) {
      since = Math.min(since, since(query));
    }
    return since;
  }

  @Override
  Finding explain(long now) {
    List<PendingQuery> lost = waiting.stream().filter(query -> since(query) <= now).toList();
    PendingQuery query = lost.isEmpty() ? requireNonNull(delayed) : lost.get(0);
    String evidence =
        "The query "
            + quote(query.request.label())
            + " "
            + cite(query.packet)
            + (query.repeatPacket == 0
                ? " got no answer in " + Units.duration(now - query.at)
                : " was asked again after "
                    + Units.duration(query.repeatedAt - query.at)
                    + " "
                    + cite(query.repeatPacket));
    long last = Math.max(query.packet, query.repeatPacket);
    if (lost.isEmpty()) {
      return Finding.of(
              Code.DNS_UNANSWERED,
              evidence
                  + ", and answered "
                  + Units.duration(delay)
                  + " after the first try: that query or its answer was lost, or the server was slower than the client's timeout.",
              query.packet,
              last)
          .sees(Side.CLIENT, "a slow look-up")
          .check("for loss between the two, as in a NAT when A and AAAA are asked at once");
    }
    String server = query.server();
    return Finding.of(
            Code.DNS_UNANSWERED,
            evidence
                + (query.repeatPacket == 0 ? "" : ", and never answered")
                + (lost.size() > 1 ? ", like " + (lost.size() - 1) + " more" : "")
                + ": "
                + (flow.packets(Side.SERVER) > 0 || query.serverIsUp
                    ? server
                        + " answers others, so it or its answer was lost, or the server's upstream is silent."
                    : server + " is down, or a firewall drops the query or its answer."),
            query.packet,
            last)
        .sees(Side.CLIENT, "a slow look-up, or \"temporary failure in name resolution\"")
        .check("that name server, and the client's resolv.conf");
  }
}
