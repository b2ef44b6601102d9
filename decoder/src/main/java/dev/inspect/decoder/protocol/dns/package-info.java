/**
 * DNS and multicast DNS. One reader walks a message in place, for the packet view and the message
 * view alike; dnsjava is loaded only to put the data of records into words.
 */
@NullMarked
package dev.inspect.decoder.protocol.dns;

import org.jspecify.annotations.NullMarked;
