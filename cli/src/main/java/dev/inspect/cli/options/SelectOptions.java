package dev.inspect.cli.options;

import static dev.inspect.cli.options.UsageException.parse;

import dev.inspect.cli.run.LibpcapInstaller;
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
import picocli.CommandLine.Option;

/** Which packets to take, and when to stop. */
public final class SelectOptions {
  @Option(
      names = "--udp",
      paramLabel = "PORTS",
      description = "UDP ports: 8080, 53,5353, 9000-9100, dns or any.")
  List<String> udp = new ArrayList<>();

  @Option(
      names = "--tcp",
      paramLabel = "PORTS",
      description = "TCP ports; OR with --udp, AND with all else.")
  List<String> tcp = new ArrayList<>();

  @Option(names = "--port", paramLabel = "PORTS", description = "Ports of either UDP or TCP.")
  List<String> either = new ArrayList<>();

  @Option(
      names = "--host",
      paramLabel = "ADDR[/BITS]",
      split = ",",
      hideParamSyntax = true,
      description = "A host, by name too, or a network; at either end.")
  List<String> hosts = new ArrayList<>();

  @Option(names = "-4", description = "IPv4 only.")
  boolean four;

  @Option(names = "-6", description = "IPv6 only.")
  boolean six;

  @Option(
      names = {"-f", "--filter"},
      paramLabel = "BPF",
      description = "A BPF expression, as for tcpdump.")
  List<String> filters = new ArrayList<>();

  @Option(
      names = "--grep",
      paramLabel = "REGEX",
      description = "Payloads that match an RE2 expression.")
  @Nullable String regex;

  @Option(names = "--grep-hex", paramLabel = "HEX", description = "Payloads that hold these bytes.")
  @Nullable String hex;

  @Option(names = "--ignore-case", description = "Let --grep ignore case.")
  boolean ignoreCase;

  @Option(names = "--invert", description = "Take what --grep or --grep-hex does not match.")
  boolean invert;

  @Option(
      names = {"-c", "--count"},
      paramLabel = "N",
      description = "Stop after N selected packets.")
  long count = Long.MAX_VALUE;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "Stop after a time, such as 30s.")
  @Nullable String duration;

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
        four == six ? 0 : four ? 4 : 6);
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
    String pattern = regex != null ? regex : hex;
    return pattern == null ? null : new Search(pattern, regex == null, ignoreCase, invert);
  }

  private void checkSearch() {
    UsageException.require(
        regex == null || hex == null,
        "give --grep or --grep-hex, not both: --grep takes bytes as \\xff");
    UsageException.require(!ignoreCase || regex != null, "--ignore-case needs --grep");
    Search search = search();
    UsageException.require(!invert || search != null, "--invert needs --grep or --grep-hex");
    if (search != null) {
      parse(search.hex() ? "--grep-hex" : "--grep", search::compile);
    }
  }

  public long count() {
    UsageException.require(count > 0, "--count must be 1 or more");
    return count;
  }

  public @Nullable Duration duration() {
    return duration == null ? null : Quantities.duration(duration);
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
    hosts = addresses;
    var unused = Arrays.asList(selection(), count(), duration());
    checkSearch();
  }
}
