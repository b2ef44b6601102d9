package dev.inspect.cli.options;

import dev.inspect.decoder.select.Ports;
import java.util.ArrayList;
import java.util.List;

/**
 * A proxy's frames carry the target's port, but users think of the traffic by the port that they
 * listen on just as often. So options that name the one are made to name the other too.
 */
public final class PortAlias {
  private PortAlias() {}

  /** Call it once the options have been checked. */
  public static void add(PipelineOptions options, int listen, int target) {
    SelectOptions select = options.select;
    for (List<String> lists : List.of(select.tcp, select.udp, select.either)) {
      if (!lists.isEmpty() && Ports.parse(String.join(",", lists)).contains(listen)) {
        lists.add(Integer.toString(target));
      }
    }
    List<String> assignments = options.view.messages.assignments;
    List<String> aliases = new ArrayList<>();
    for (String assignment : assignments) {
      int equals = assignment.indexOf('=');
      if (Ports.parse(assignment.substring(0, equals)).contains(listen)) {
        aliases.add(target + assignment.substring(equals));
      }
    }
    // The last one wins, so what was said of the target itself still holds.
    assignments.addAll(0, aliases);
  }
}
