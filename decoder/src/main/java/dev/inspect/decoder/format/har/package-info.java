/**
 * HTTP calls as an HTTP Archive, version 1.2. {@link dev.inspect.decoder.format.har.HarWriter} is
 * the sink; it writes an entry as each call ends. Keys that start with an underscore are our own,
 * as the format allows.
 */
@NullMarked
package dev.inspect.decoder.format.har;

import org.jspecify.annotations.NullMarked;
