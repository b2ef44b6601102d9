/** The full-screen view of flows: the terminal, the keys and the drawing. */
@NullMarked
package dev.inspect.cli.top;

import org.jspecify.annotations.NullMarked;
