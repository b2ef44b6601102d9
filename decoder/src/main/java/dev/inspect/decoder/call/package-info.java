/**
 * Messages to calls: a request and its reply as one record, in any protocol. A parser only gives
 * each message its role; a {@link dev.inspect.decoder.call.CallTracker} joins them and decides the
 * outcome.
 */
@NullMarked
package dev.inspect.decoder.call;

import org.jspecify.annotations.NullMarked;
