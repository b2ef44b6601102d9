/**
 * Declares commands and their options to picocli. A field of an {@link
 * dev.inspect.cli.syntax.OptionSet} is both an option's one definition and its value. This takes
 * the place of picocli's annotations, as reading those takes longer than Java takes to start.
 */
@NullMarked
package dev.inspect.cli.syntax;

import org.jspecify.annotations.NullMarked;
