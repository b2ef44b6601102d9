package dev.inspect.decoder.top;

import dev.inspect.decoder.output.Style;

/** A line of a flow's stream, with no control character in it. */
public record Line(Style style, String text) {}
