package dev.inspect.decoder.view.top;

import java.util.List;

/**
 * The board at one moment.
 *
 * @param rate the payload bytes a second of all flows
 * @param ended whether the source has no more
 */
public record Snapshot(List<Row> rows, long packets, long rate, boolean ended) {}
