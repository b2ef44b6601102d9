/**
 * Frames to records. Say what is wanted in a {@link dev.inspect.decoder.view.Query}, and a {@link
 * dev.inspect.decoder.Pipeline} reads a source and gives the records to your sink. The packages
 * read in the pipeline's order: {@code packet}, {@code select}, {@code flow}, {@code message} with
 * {@code protocol}, {@code call}, {@code finding}; then {@code view}, {@code stage} and {@code
 * format}. All of them build on {@code record} and {@code text}.
 */
@NullMarked
package dev.inspect.decoder;

import org.jspecify.annotations.NullMarked;
