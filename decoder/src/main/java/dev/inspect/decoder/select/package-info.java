/**
 * Which packets the user wants. A {@link dev.inspect.decoder.select.Selection} decides after
 * decoding, and gives a generous BPF expression for the kernel to apply first.
 */
@NullMarked
package dev.inspect.decoder.select;

import org.jspecify.annotations.NullMarked;
