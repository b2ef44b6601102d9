/**
 * Joins the tracker, the detectors and the stream tools into one sink. Start with {@link
 * dev.inspect.decoder.conversation.Conversations}.
 */
@NullMarked
package dev.inspect.decoder.conversation;

import org.jspecify.annotations.NullMarked;
