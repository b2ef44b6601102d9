package dev.inspect.decoder.view;

import dev.inspect.capture.linux.Program;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.select.Selection;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a source. It is immutable, so one query can serve many pipelines.
 *
 * @param search what {@code --grep} looks for, in whatever the view shows
 */
public record Query(
    View view,
    Packets packets,
    @Nullable Search search,
    Flows flows,
    Messages messages,
    Records records,
    Decryption decryption) {
  public Query(
      View view,
      Packets packets,
      @Nullable Search search,
      Flows flows,
      Messages messages,
      Records records) {
    this(view, packets, search, flows, messages, records, Decryption.EMBEDDED);
  }

  /** The query for all of a view, with the default bounds. */
  public static Query of(View view) {
    return new Query(view, Packets.ALL, null, Flows.ALL, Messages.USUAL, Records.ALL);
  }

  public Query with(Packets other) {
    return new Query(view, other, search, flows, messages, records, decryption);
  }

  public Query with(Search other) {
    return new Query(view, packets, other, flows, messages, records, decryption);
  }

  public Query with(Flows other) {
    return new Query(view, packets, search, other, messages, records, decryption);
  }

  public Query with(Messages other) {
    return new Query(view, packets, search, flows, other, records, decryption);
  }

  public Query with(Records other) {
    return new Query(view, packets, search, flows, messages, other, decryption);
  }

  public Query with(Decryption other) {
    return new Query(view, packets, search, flows, messages, records, other);
  }

  /**
   * Which packets are selected.
   *
   * @param bpf an expression that the source has not applied itself, or ""
   * @param processes local programs by name or id; with none, all
   * @param nameProcesses whether to name the local program, even if none is asked for
   * @param count how many packets to select before the run ends
   * @param echoRate how many of them to answer in a second; 0 for no echo
   * @param among the only local programs whose traffic counts; if null, all do
   */
  public record Packets(
      Selection selection,
      String bpf,
      List<String> processes,
      boolean nameProcesses,
      long count,
      long echoRate,
      @Nullable Predicate<Program> among) {
    public static final Packets ALL = of(Selection.ALL);

    public Packets {
      processes = List.copyOf(processes);
    }

    public Packets(
        Selection selection,
        String bpf,
        List<String> processes,
        boolean nameProcesses,
        long count,
        long echoRate) {
      this(selection, bpf, processes, nameProcesses, count, echoRate, null);
    }

    public static Packets of(Selection selection) {
      return new Packets(selection, "", List.of(), false, Long.MAX_VALUE, 0);
    }

    public boolean needsOwners() {
      return nameProcesses || !processes.isEmpty() || among != null;
    }
  }

  /**
   * Which flows are followed.
   *
   * @param only the number of the one flow that is wanted
   * @param side the one side whose bytes are wanted
   * @param problems whether only flows with a finding are listed
   * @param folder where each direction's bytes are saved
   */
  public record Flows(
      FlowLimits limits,
      @Nullable Long only,
      @Nullable Side side,
      boolean problems,
      @Nullable Path folder) {
    public static final Flows ALL = new Flows(FlowLimits.DEFAULT, null, null, false, null);
  }

  /**
   * How messages are read.
   *
   * @param assignments each {@code PORTS=PROTOCOL}, as for {@code --as}
   * @param maxBody the most of each body to keep
   * @param descriptorSets files that name the fields of gRPC messages, as for {@code --proto}
   * @param callProtocols if any, the only protocols whose calls are given, even if they carry
   *     others
   */
  public record Messages(
      List<String> assignments, int maxBody, List<Path> descriptorSets, Set<String> callProtocols) {
    public static final Messages USUAL = new Messages(List.of(), Budget.DEFAULT_BODY);

    public Messages {
      assignments = List.copyOf(assignments);
      descriptorSets = List.copyOf(descriptorSets);
      callProtocols = Set.copyOf(callProtocols);
    }

    public Messages(List<String> assignments, int maxBody, List<Path> descriptorSets) {
      this(assignments, maxBody, descriptorSets, Set.of());
    }

    public Messages callsOf(Set<String> protocols) {
      return new Messages(assignments, maxBody, descriptorSets, protocols);
    }

    public Messages(List<String> assignments, int maxBody) {
      this(assignments, maxBody, List.of());
    }
  }

  /**
   * How TLS and QUIC are decrypted. Secrets inside a pcapng are always used.
   *
   * @param keyLogs files in the SSLKEYLOGFILE format, which are followed while the source goes on
   * @param plaintext whether streams, shown or saved, give plaintext in place of encrypted records
   * @param embedKeys whether the saved packets get the secrets of their connections
   */
  public record Decryption(List<Path> keyLogs, boolean plaintext, boolean embedKeys) {
    public static final Decryption EMBEDDED = new Decryption(List.of(), false, false);

    public Decryption {
      keyLogs = List.copyOf(keyLogs);
    }
  }

  /**
   * What the stages do.
   *
   * @param limit how many records to give before the run ends
   * @param where an expression, as for {@code --where}
   * @param grouping the table to give in place of the view's records
   */
  public record Records(
      Masking masking, long limit, @Nullable String where, @Nullable Grouping grouping) {
    public static final Records ALL = new Records(Masking.SUMMARIES, Long.MAX_VALUE);

    public Records(Masking masking, long limit) {
      this(masking, limit, null, null);
    }

    public Records where(@Nullable String expression) {
      return new Records(masking, limit, expression, grouping);
    }

    public Records grouped(@Nullable Grouping table) {
      return new Records(masking, limit, where, table);
    }
  }
}
