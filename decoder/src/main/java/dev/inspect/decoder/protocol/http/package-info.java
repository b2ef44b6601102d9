/**
 * HTTP/1, HTTP/2, and what they carry: WebSocket and gRPC. Both versions read a {@code Head} and
 * give the bytes after it to a {@code Content}.
 *
 * <p>Netty decodes HPACK. Its other codecs are for an endpoint, which has every byte and hangs up
 * on a bad one: they cannot pass over a gap, resume in mid-stream, or keep only the start of a
 * large frame. Its HTTP/1 decoder also refuses ICY and bare line feeds, and after one error
 * discards the rest of the stream. So frames and lines are read here, and the tests check them
 * against Netty's.
 */
@NullMarked
package dev.inspect.decoder.protocol.http;

import org.jspecify.annotations.NullMarked;
