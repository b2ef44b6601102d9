/**
 * The sets of options that commands share. Each turns its flags into one part of a pipeline, and
 * {@link dev.inspect.cli.options.PipelineOptions} joins the parts for any source.
 */
@NullMarked
package dev.inspect.cli.options;

import org.jspecify.annotations.NullMarked;
