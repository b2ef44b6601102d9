package dev.inspect.cli;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Tells the files on a command line from the BPF expression that follows them. */
final class Words {
  /**
   * The words of pcap-filter(7) that an expression can start with, and those that join its parts.
   */
  private static final Set<String> BPF =
      Set.of(
          ("aarp action addr1 addr2 addr3 addr4 address1 address2 address3 address4 ah and arp atalk"
                  + " broadcast carp clnp decnet dir direction dst es-is esis esp ether fddi gateway"
                  + " geneve greater host icmp icmp6 ifindex ifname igmp igrp inbound ip ip6 ipx is-is"
                  + " isis iso lat len length less link llc mopdl moprc mpls multicast net netbeui not"
                  + " on or osi outbound pim port portrange ppp pppoed pppoes proto protochain ra radio"
                  + " rarp reason rnr rset rulenum ruleset sca sctp slip src srnr stp subtype ta tcp tr"
                  + " type udp vlan vrrp vxlan wlan")
              .split(" ", -1));

  private static final List<String> ENDINGS =
      List.of(".pcap", ".pcapng", ".cap", ".dmp", ".gz", ".zst", ".xz", ".lz4");

  private Words() {}

  /** How many of the words, from the first, name files. */
  static int countFiles(List<String> words) {
    int count = 0;
    while (count < words.size() && isFile(words.get(count))) {
      count++;
    }
    return count;
  }

  /** A file that is missing counts too if it looks like one, so that it gets a file's error. */
  static boolean isFile(String word) {
    if (word.equals("-") || (hasEnding(word) && !isExpression(word)) || isPath(word)) {
      return true;
    }
    boolean exists = !word.isEmpty() && Files.exists(Path.of(word), LinkOption.NOFOLLOW_LINKS);
    return exists && (hasEnding(word) || !isExpression(word));
  }

  private static boolean hasEnding(String word) {
    for (String ending : ENDINGS) {
      if (word.toLowerCase(Locale.ROOT).endsWith(ending)) {
        return true;
      }
    }
    return false;
  }

  /** Unlike 10.0.0.0/8, fd00::/8 or len/2. */
  private static boolean isPath(String word) {
    int slash = word.lastIndexOf('/');
    return slash >= 0
        && word.indexOf(' ') < 0
        && !isExpression(word)
        && (slash + 1 == word.length() || !Character.isDigit(word.charAt(slash + 1)));
  }

  /** Whether a word is one of BPF's own, or the start of an expression in quotes. */
  static boolean isExpression(String word) {
    String text = word.strip();
    int end = 0;
    while (end < text.length() && " \t\n[(!&|<>=".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return end == 0 || BPF.contains(text.substring(0, end));
  }
}
