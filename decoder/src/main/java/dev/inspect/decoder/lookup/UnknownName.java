package dev.inspect.decoder.lookup;

import dev.inspect.decoder.text.Spelling;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Why a view has no field of some name.
 *
 * @param impliedView the view that the name asks for, if it is a protocol's
 */
public record UnknownName(String message, @Nullable View impliedView) {
  /** Wireshark's protocols whose fields people type, though we have few or none of them. */
  private static final Set<String> WIRESHARK =
      Set.of(
          ("frame eth vlan mpls arp ip ipv6 icmp icmpv6 udp tcp http http2 http3 dns tls ssl quic"
                  + " _ws data sll llc gre vxlan geneve pppoe ppp sctp igmp wlan dhcp bootp ntp ssh"
                  + " smb smb2 sip rtp websocket grpc mysql pgsql mqtt stp")
              .split(" ", -1));

  /** Whether a name has the form of one of Wireshark's fields. */
  public static boolean looksLikeWiresharks(String name) {
    int dot = name.indexOf('.');
    return dot > 0 && WIRESHARK.contains(name.substring(0, dot));
  }

  static UnknownName of(String name, View view) {
    List<String> others = new ArrayList<>();
    for (View other : View.values()) {
      if (other != View.TOP && new FieldScope(other, new PacketHistory()).find(name) != null) {
        others.add(other.word());
      }
    }
    String start = view.word() + " have no field '" + name + "': ";
    if (!others.isEmpty()) {
      return new UnknownName(
          start + "use --show " + String.join(" or --show ", others),
          MessageNames.needsMessages(name) ? View.MESSAGES : null);
    }
    Set<String> known = new TreeSet<>(Catalogue.paths(view));
    known.addAll(view == View.PACKETS ? HeaderNames.names() : MessageNames.names(view));
    boolean theirs = looksLikeWiresharks(name) || WIRESHARK.contains(name);
    if (theirs) {
      known.addAll(MessageNames.names(View.MESSAGES));
    }
    String nearest = Spelling.nearest(name.toLowerCase(Locale.ROOT), known);
    String cure =
        name.startsWith("tcp.analysis") || name.startsWith("_ws.expert")
            ? "--problems finds losses, stalls and resets"
            : nearest == null
                ? "inspect fields " + (theirs ? "--wireshark " : "") + "lists the names"
                : "did you mean " + nearest + "?";
    return new UnknownName(
        theirs
            ? "'" + name + "' is not among the Wireshark fields that inspect has: " + cure
            : start + cure,
        null);
  }
}
