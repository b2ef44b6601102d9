package dev.inspect.cli.options;

import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.select.Grep;
import org.jspecify.annotations.Nullable;

/**
 * What a view is made with.
 *
 * @param grep the search, which every view but that of packets applies itself, to what it joins
 * @param live whether the source is live, and not a file
 */
record ViewContext(Printer printer, @Nullable Grep grep, boolean live, boolean color) {}
