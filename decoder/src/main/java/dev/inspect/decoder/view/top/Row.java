package dev.inspect.decoder.view.top;

import dev.inspect.decoder.finding.Finding;
import java.util.List;

/**
 * A flow at one moment. Its strings are safe on a terminal.
 *
 * @param process the local program and its id, or empty
 * @param rate payload bytes a second, both ways, over the last two to three seconds
 * @param history the bytes of each of the last seconds, the oldest first
 */
public record Row(
    long id,
    String protocol,
    String client,
    String server,
    String process,
    String state,
    boolean open,
    long bytes,
    long rate,
    List<Long> history,
    List<Finding> findings) {}
