/**
 * The view of messages. A {@link dev.inspect.decoder.message.MessageView} gives each flow a
 * conversation, which finds the flow's protocol among {@link
 * dev.inspect.decoder.message.Protocols}, feeds its parsers, and prints what they emit. Bytes that
 * no parser reads are printed as stream data.
 */
@NullMarked
package dev.inspect.decoder.message;

import org.jspecify.annotations.NullMarked;
