/**
 * Masking for files that are made to be handed on. A protocol masks the secrets that it knows of;
 * {@link dev.inspect.decoder.format.redact.Redaction} then also guesses, in any text, by names and
 * by shapes.
 */
@NullMarked
package dev.inspect.decoder.format.redact;

import org.jspecify.annotations.NullMarked;
