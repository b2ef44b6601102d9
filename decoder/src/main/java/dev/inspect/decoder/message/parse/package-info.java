/**
 * What a protocol is written with. Implement {@link dev.inspect.decoder.message.parse.Protocol},
 * read each direction with a {@link dev.inspect.decoder.message.parse.Parser}, collect bytes in a
 * {@link dev.inspect.decoder.message.parse.Body}, and give each {@link
 * dev.inspect.decoder.message.parse.Message} to the {@link
 * dev.inspect.decoder.message.parse.Channel}. These keep every bound for you.
 */
@NullMarked
package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.NullMarked;
