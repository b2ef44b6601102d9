package dev.inspect.relay.forward;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds where HTTP/1 messages begin and end. It steps Netty's decoder by hand, outside a pipeline,
 * to learn just which bytes each step took: bodies are passed on as they came.
 */
final class HttpFramer {
  private static final int MAX_LINE = 16 << 10;
  private static final int MAX_HEADERS = 64 << 10;

  private interface Decoder {
    void step(ByteBuf in, List<Object> out) throws Exception;
  }

  private final Decoder decoder;
  private final List<Object> found = new ArrayList<>();
  private @Nullable HttpMessage head;
  private boolean complete = true;
  private boolean broken;

  private HttpFramer(Decoder decoder) {
    this.decoder = decoder;
  }

  @SuppressWarnings("NullAway") // The decoder does not use its context.
  static HttpFramer ofRequests() {
    class RequestDecoder extends HttpRequestDecoder implements Decoder {
      RequestDecoder() {
        super(config());
      }

      @Override
      public void step(ByteBuf in, List<Object> out) throws Exception {
        decode(null, in, out);
      }
    }
    return new HttpFramer(new RequestDecoder());
  }

  /** {@code toHead} says whether the request was HEAD, whose response never has a body. */
  @SuppressWarnings("NullAway") // The decoder does not use its context.
  static HttpFramer ofResponses(BooleanSupplier toHead) {
    class ResponseDecoder extends HttpResponseDecoder implements Decoder {
      ResponseDecoder() {
        super(config());
      }

      @Override
      public void step(ByteBuf in, List<Object> out) throws Exception {
        decode(null, in, out);
      }

      @Override
      protected boolean isContentAlwaysEmpty(HttpMessage message) {
        return toHead.getAsBoolean() || super.isContentAlwaysEmpty(message);
      }
    }
    return new HttpFramer(new ResponseDecoder());
  }

  private static HttpDecoderConfig config() {
    return new HttpDecoderConfig()
        .setMaxInitialLineLength(MAX_LINE)
        .setMaxHeaderSize(MAX_HEADERS)
        .setMaxChunkSize(Integer.MAX_VALUE);
  }

  /** Takes some of a head or some of a body, never both. Returns false if it needs more bytes. */
  boolean step(ByteBuf in) {
    if (broken || !in.isReadable()) {
      return false;
    }
    int before = in.readerIndex();
    try {
      decoder.step(in, found);
    } catch (Exception e) {
      broken = true;
    }
    for (Object part : found) {
      broken |= ((HttpObject) part).decoderResult().isFailure();
      head = part instanceof HttpMessage message ? message : head;
      complete = part instanceof LastHttpContent;
      ReferenceCountUtil.release(part);
    }
    found.clear();
    return !broken && in.readerIndex() > before;
  }

  /** The head that was last completed, once. */
  @Nullable HttpMessage takeHead() {
    HttpMessage taken = head;
    head = null;
    return taken;
  }

  /** Whether the message of the last head has ended. */
  boolean complete() {
    return complete;
  }

  /** Whether the bytes were not HTTP, or passed a bound. */
  boolean broken() {
    return broken;
  }
}
