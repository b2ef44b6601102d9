/**
 * The commands. They only wire sources to pipelines; {@link dev.inspect.cli.Main} turns failures
 * into one line and an exit code.
 */
@NullMarked
package dev.inspect.cli;

import org.jspecify.annotations.NullMarked;
