/**
 * Syslog in the forms of RFC 3164 and RFC 5424, in datagrams or with either framing of RFC 6587.
 */
@NullMarked
package dev.inspect.decoder.protocol.syslog;

import org.jspecify.annotations.NullMarked;
