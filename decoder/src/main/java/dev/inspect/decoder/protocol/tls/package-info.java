/** TLS: the records, and what its hellos and alerts say. */
@NullMarked
package dev.inspect.decoder.protocol.tls;

import org.jspecify.annotations.NullMarked;
