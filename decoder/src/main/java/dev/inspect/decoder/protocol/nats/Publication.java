package dev.inspect.decoder.protocol.nats;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.protocol.nats.NatsLink.Kind;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The line that announces a payload. It ends in the size; in HPUB, HMSG and a route's LMSG, the
 * size of the headers comes before that.
 *
 * <pre>
 * PUB, HPUB    subject [reply]
 * MSG, HMSG    subject sid [reply]                   to a client
 * RMSG, HMSG   [account] subject [targets]           on a route or a gateway
 * LMSG         origin [account] subject [targets]    on a route
 * LMSG, HMSG   subject [targets]                     to or from a leaf node
 *
 * targets:  reply   or   + reply queue...   or   | queue...
 * </pre>
 *
 * @param size of the payload, without the headers
 */
record Publication(
    String kind,
    boolean betweenServers,
    String account,
    String subject,
    String sid,
    String reply,
    long headerSize,
    long size) {
  private static final int OVERHEAD = 64;

  /** Returns null if the words are wrong. The {@code link} is null if it is not known. */
  static @Nullable Publication of(List<String> words, @Nullable Kind link) {
    String kind = words.get(0).toLowerCase(Locale.ROOT);
    int last = words.size() - 1;
    boolean relayed =
        kind.equals("lmsg")
            && (link == null
                ? last >= 4 && Scan.number(words.get(last - 1), 10) >= 0
                : link != Kind.LEAF);
    int sizes = kind.startsWith("h") || relayed ? last - 1 : last;
    int first = relayed ? 2 : 1;
    if (sizes <= first) {
      return null;
    }
    long total = Scan.number(words.get(last), 10);
    long headerSize = sizes < last ? Scan.number(words.get(sizes), 10) : 0;
    if (headerSize < 0 || total < headerSize) {
      return null;
    }
    List<String> names = words.subList(first, sizes);
    boolean servers = betweenServers(kind, names, link);
    boolean hasAccount = servers && (relayed || !kind.equals("lmsg")) && namesAccount(names, link);
    boolean hasSid = !servers && kind.endsWith("msg");
    int count = hasAccount || hasSid ? 2 : 1;
    String reply = names.size() < count ? null : reply(names.subList(count, names.size()), servers);
    return reply == null
        ? null
        : new Publication(
            kind,
            servers,
            hasAccount ? names.get(0) : "",
            names.get(hasAccount ? 1 : 0),
            hasSid ? names.get(1) : "",
            reply,
            headerSize,
            total - headerSize);
  }

  /** Only HMSG is used on both kinds of link. Clients number their subscriptions. */
  private static boolean betweenServers(String kind, List<String> names, @Nullable Kind link) {
    if (!kind.equals("hmsg")) {
      return kind.equals("rmsg") || kind.equals("lmsg");
    }
    return link == null
        ? names.size() < 2 || Scan.number(names.get(1), 10) < 0
        : link != Kind.CLIENT;
  }

  /** Where the link is not known, a word with a dot in it is taken for a subject. */
  private static boolean namesAccount(List<String> names, @Nullable Kind link) {
    if (names.size() < 2 || isMarker(names.get(1))) {
      return false;
    } else if (link == null) {
      return !names.get(0).contains(".") || (names.size() > 2 && !isMarker(names.get(1)));
    }
    return link == Kind.ROUTE || link == Kind.GATEWAY;
  }

  private static boolean isMarker(String word) {
    return word.equals("+") || word.equals("|");
  }

  /** Returns the reply subject, "" for none, or null if the words are wrong. */
  private static @Nullable String reply(List<String> targets, boolean servers) {
    if (targets.size() < 2) {
      return targets.isEmpty() ? "" : targets.get(0);
    } else if (!servers || !isMarker(targets.get(0))) {
      return null;
    }
    return targets.get(0).equals("+") ? targets.get(1) : "";
  }

  long cost() {
    return OVERHEAD
        + Footprint.of(kind)
        + Footprint.of(account)
        + Footprint.of(subject)
        + Footprint.of(sid)
        + Footprint.of(reply);
  }
}
