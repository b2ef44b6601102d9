/**
 * Streams and datagrams to messages. A {@link dev.inspect.decoder.message.MessageDecoder} gives
 * each flow a conversation, which finds the flow's protocol in a {@link
 * dev.inspect.decoder.message.ProtocolMap}, feeds its parsers, and gives what they emit, and the
 * bytes that none reads, to a {@link dev.inspect.decoder.message.MessageListener}.
 */
@NullMarked
package dev.inspect.decoder.message;

import org.jspecify.annotations.NullMarked;
