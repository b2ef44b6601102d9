/**
 * The language of {@code --where}: Wireshark's display filters, with units. A {@link
 * dev.inspect.decoder.filter.Filter} is compiled for one view and one pipeline. {@code Lexer} and
 * {@code FilterParser} make a {@code Syntax} tree, which {@code FilterCompiler} checks against the
 * fields' types; a constant means what the other side's type makes of it.
 */
@NullMarked
package dev.inspect.decoder.filter;

import org.jspecify.annotations.NullMarked;
