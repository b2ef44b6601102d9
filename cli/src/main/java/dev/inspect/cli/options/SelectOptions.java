package dev.inspect.cli.options;

import static dev.inspect.cli.options.UsageException.parse;

import dev.inspect.cli.run.LibpcapInstaller;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.syntax.Setting;
import dev.inspect.decoder.select.Network;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.select.Selection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which packets to take, and when to stop. */
public final class SelectOptions extends OptionSet {
  final List<String> udp =
      repeated("--udp", "PORTS", String.class, "UDP ports: 8080, 53,5353, 9000-9100, dns or any.");

  final List<String> tcp =
      repeated("--tcp", "PORTS", String.class, "TCP ports; OR with --udp, AND with all else.");

  final List<String> either =
      repeated("--port", "PORTS", String.class, "Ports of either UDP or TCP.");

  final List<String> hosts =
      commaSeparated("--host", "ADDR[/BITS]", "A host, by name too, or a network; at either end.");

  final Flag four = flag("-4", "IPv4 only.");

  final Flag six = flag("-6", "IPv6 only.");

  final List<String> filters =
      repeated("-f --filter", "BPF", String.class, "A BPF expression, as for tcpdump.");

  final Option<String> regex =
      option("--grep", "REGEX", String.class, "Payloads that match an RE2 expression.");

  final Option<String> hex =
      option("--grep-hex", "HEX", String.class, "Payloads that hold these bytes.");

  final Flag ignoreCase = flag("--ignore-case", "Let --grep ignore case.");

  final Flag invert = flag("--invert", "Take what --grep or --grep-hex does not match.");

  final Setting<Long> count =
      setting("-c --count", "N", Long.MAX_VALUE, "Stop after N selected packets.");

  final Option<String> duration =
      option("--duration", "TIME", String.class, "Stop after a time, such as 30s.");

  public SelectOptions() {
    super(OptionGroup.SELECT);
  }

  /** Adds the words at the end of the command line, which are a BPF expression. */
  public void addFilter(List<String> words) {
    if (!words.isEmpty()) {
      filters.add(String.join(" ", words));
    }
  }

  public Selection selection() {
    List<Network> networks = new ArrayList<>();
    for (String host : hosts) {
      networks.add(parse("--host", () -> Network.parse(host)));
    }
    Ports both = ports("--port", either);
    return new Selection(
        ports("--udp", udp).union(both),
        ports("--tcp", tcp).union(both),
        networks,
        four.isSet() == six.isSet() ? 0 : four.isSet() ? 4 : 6);
  }

  private static Ports ports(String option, List<String> lists) {
    return lists.isEmpty() ? Ports.NONE : parse(option, () -> Ports.parse(String.join(",", lists)));
  }

  /** The BPF expression, or "" if there is none. */
  public String bpf() {
    return filters.size() <= 1
        ? String.join("", filters)
        : "(" + String.join(") and (", filters) + ")";
  }

  /** The BPF expression, for frames that no kernel has filtered. libpcap is there to compile it. */
  public String usableBpf() throws IOException {
    if (!bpf().isBlank()) {
      LibpcapInstaller.ensure();
    }
    return bpf();
  }

  public @Nullable Search search() {
    String pattern = regex.given() ? regex.get() : hex.orNull();
    return pattern == null
        ? null
        : new Search(pattern, !regex.given(), ignoreCase.isSet(), invert.isSet());
  }

  private void checkSearch() {
    UsageException.require(
        !regex.given() || !hex.given(),
        "give --grep or --grep-hex, not both: --grep takes bytes as \\xff");
    UsageException.require(!ignoreCase.isSet() || regex.given(), "--ignore-case needs --grep");
    Search search = search();
    UsageException.require(
        !invert.isSet() || search != null, "--invert needs --grep or --grep-hex");
    if (search != null) {
      parse(search.hex() ? "--grep-hex" : "--grep", search::compile);
    }
  }

  public long count() {
    UsageException.require(count.get() > 0, "--count must be 1 or more");
    return count.get();
  }

  public @Nullable Duration duration() {
    return duration.given() ? Quantities.duration(duration.get()) : null;
  }

  /** Looks names up, once, and throws if any option is wrong, before anything is opened. */
  public void check() {
    for (List<String> lists : List.of(udp, tcp, either)) {
      for (int i = 0; i < lists.size(); i++) {
        lists.set(i, Services.resolve(lists.get(i)));
      }
    }
    List<String> addresses = new ArrayList<>();
    for (String host : hosts) {
      addresses.addAll(HostNames.resolve(host));
    }
    hosts.clear();
    hosts.addAll(addresses);
    var unused = Arrays.asList(selection(), count(), duration());
    checkSearch();
  }
}
