/**
 * What a protocol is written with. Describe it as a {@link
 * dev.inspect.decoder.message.parse.StreamProtocol} or a {@link
 * dev.inspect.decoder.message.parse.DatagramProtocol}, collect bytes in a {@link
 * dev.inspect.decoder.message.parse.Body}, read them with a {@link
 * dev.inspect.decoder.message.parse.ByteReader}, and give each {@link
 * dev.inspect.decoder.message.parse.Message} to the {@link
 * dev.inspect.decoder.message.parse.Channel}. These keep every bound for you.
 */
@NullMarked
package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.NullMarked;
