package dev.inspect.decoder.select;

import dev.inspect.capture.Link;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes the kernel's share of a selection. BPF sees fixed offsets only, so whatever hides its
 * addresses or ports from it is passed on, to be decided after decoding.
 */
final class Prefilter {
  /** Longer lists are widened, as the kernel limits a program's size. */
  private static final int MAX_TERMS = 8;

  /** Keywords such as "vlan" would shift the offsets of the user's own expression after this. */
  private static final String TAGGED =
      "ether proto 0x8100 or ether proto 0x88a8 or ether proto 0x9100"
          + " or ether proto 0x8847 or ether proto 0x8848 or ether proto 0x8864";

  private static final String TUNNELS =
      "ip proto 4 or ip proto 41 or ip proto 47 or ip6[6] = 4 or ip6[6] = 41 or ip6[6] = 47"
          + " or udp dst port 4789 or udp dst port 8472 or udp dst port 6081"
          + " or udp dst port 2152 or udp dst port 4754";

  private static final String FRAGMENTS_AND_EXTENSIONS =
      "ip[6:2] & 0x3fff != 0 or ip proto 51 or ip6[6] = 0 or ip6[6] = 43 or ip6[6] = 44"
          + " or ip6[6] = 51 or ip6[6] = 60 or ip6[6] = 135 or ip6[6] = 139 or ip6[6] = 140";

  private static final String ICMP_ERROR =
      "icmp[0] = 3 or icmp[0] = 4 or icmp[0] = 5 or icmp[0] = 11 or icmp[0] = 12";
  private static final String ICMP6_ERROR = "ip6[6] = 58 and ip6[40] < 128";

  private Prefilter() {}

  static String of(Selection selection, int linkType) {
    boolean cooked = linkType == Link.LINUX_SLL || linkType == Link.LINUX_SLL2;
    if (linkType != Link.ETHERNET && linkType != Link.RAW && !cooked) {
      return "";
    }
    // A load past a packet's end rejects it outright, so the deepest loads come last.
    List<String> any = new ArrayList<>();
    if (linkType != Link.RAW) {
      any.add(TAGGED + (cooked ? " or ether proto 4" : " or ether[12:2] <= 1500"));
    }
    if (cooked) {
      // The type in an inner VLAN tag, which the cooked header does not announce.
      String type = "link[" + (linkType == Link.LINUX_SLL ? 18 : 22) + ":2] = ";
      any.add(any(type + "0x0800", type + "0x86dd", type + "0x8100"));
    }
    any.addAll(List.of(FRAGMENTS_AND_EXTENSIONS, TUNNELS, plain(selection)));
    Ports ports = selection.udp().union(selection.tcp());
    if (selection.hasPorts() && !ports.isAny()) {
      String odd4 = "icmp[8] != 0x45 or (icmp[17] != 6 and icmp[17] != 17)";
      String odd6 = "ip6[54] != 6 and ip6[54] != 17";
      any.add(all(ICMP_ERROR, any(odd4, within("icmp[28:2]", ports), within("icmp[30:2]", ports))));
      any.add(all(ICMP6_ERROR, any(odd6, within("ip6[88:2]", ports), within("ip6[90:2]", ports))));
    } else if (selection.hasPorts() || !selection.hosts().isEmpty()) {
      any.addAll(List.of(ICMP_ERROR, ICMP6_ERROR));
    }
    return join(" or ", any);
  }

  private static String plain(Selection selection) {
    List<String> all = new ArrayList<>();
    if (selection.ipVersion() != 0) {
      all.add(selection.ipVersion() == 4 ? "ip" : "ip6");
    }
    List<String> hosts = new ArrayList<>();
    selection.hosts().forEach(host -> hosts.add("net " + host));
    if (!hosts.isEmpty()) {
      all.add(hosts.size() <= MAX_TERMS ? join(" or ", hosts) : "len >= 0");
    }
    List<String> ports = new ArrayList<>();
    addPorts("udp", selection.udp(), ports);
    addPorts("tcp", selection.tcp(), ports);
    if (!ports.isEmpty()) {
      all.add(join(" or ", ports));
    }
    return join(" and ", all);
  }

  private static void addPorts(String protocol, Ports ports, List<String> terms) {
    for (Ports.Range range : ranges(ports)) {
      terms.add(protocol + " portrange " + range.first() + "-" + range.last());
    }
  }

  private static String within(String field, Ports ports) {
    List<String> terms = new ArrayList<>();
    for (Ports.Range range : ranges(ports)) {
      terms.add(field + " >= " + range.first() + " and " + field + " <= " + range.last());
    }
    return join(" or ", terms);
  }

  private static List<Ports.Range> ranges(Ports ports) {
    List<Ports.Range> ranges = ports.ranges();
    if (ranges.size() <= MAX_TERMS) {
      return ranges;
    }
    return List.of(new Ports.Range(ranges.get(0).first(), ranges.get(ranges.size() - 1).last()));
  }

  private static String any(String... terms) {
    return join(" or ", List.of(terms));
  }

  private static String all(String... terms) {
    return join(" and ", List.of(terms));
  }

  private static String join(String operator, List<String> terms) {
    return "(" + String.join(")" + operator + "(", terms) + ")";
  }
}
