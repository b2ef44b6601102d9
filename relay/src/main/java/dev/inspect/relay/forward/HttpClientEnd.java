package dev.inspect.relay.forward;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client as one destination sees it: its requests for that destination, one at a time. Responses
 * pass untouched, and are only watched for their end. The first request for anywhere else closes
 * this end, and leaves the client's socket open.
 */
final class HttpClientEnd extends End {
  private final Loop loop;
  private final End client;
  private final ProxyRequestReader requests;
  private final Consumer<ProxyRequest> onElsewhere;
  private final HttpFramer responses = HttpFramer.ofResponses(this::askedForHead);
  private final ByteBuf unscanned = Unpooled.buffer();
  private ProxyRequest request;
  private ByteBuf head;
  private int status;
  private boolean answered;
  private boolean upgraded;
  private boolean hungUp;
  private boolean left;
  private boolean malformed;

  HttpClientEnd(
      Loop loop,
      End client,
      ProxyRequestReader requests,
      ProxyRequest first,
      Consumer<ProxyRequest> onElsewhere) {
    this.loop = loop;
    this.client = client;
    this.requests = requests;
    this.onElsewhere = onElsewhere;
    request = first;
    head = Unpooled.wrappedBuffer(first.bytes());
    client.watch(this::changed);
  }

  private boolean askedForHead() {
    return request.method().equals(HttpMethod.HEAD);
  }

  @Override
  public int read(ByteBuf into, int max) {
    if (left) {
      return 0;
    }
    if (head.isReadable()) {
      int count = Math.min(head.readableBytes(), max);
      into.writeBytes(head, count);
      return count;
    }
    if (upgraded) {
      return requests.readRaw(into, max);
    }
    if (requests.inBody()) {
      int count = requests.readBody(into, max);
      malformed = count == BROKEN;
      return count;
    }
    if (hungUp) {
      // No response could reach the client, so what it asks now must not be sent.
      return requests.discard();
    }
    return answered ? readNext(into, max) : requests.peekEnd();
  }

  private int readNext(ByteBuf into, int max) {
    ProxyRequest next = requests.head();
    if (next == null) {
      return requests.end();
    }
    if (next.isConnect() || !Objects.equals(next.destination(), request.destination())) {
      left = true;
      loop.execute(() -> onElsewhere.accept(next));
      return 0;
    }
    request = next;
    head = Unpooled.wrappedBuffer(next.bytes());
    answered = false;
    return read(into, max);
  }

  @Override
  public int room() {
    return left ? 0 : client.room();
  }

  @Override
  public void write(ByteBuf bytes) {
    int start = bytes.readerIndex();
    client.write(bytes);
    if (!upgraded && !responses.broken()) {
      scan(unscanned.writeBytes(bytes, start, bytes.readerIndex() - start));
    }
  }

  private void scan(ByteBuf bytes) {
    while (!upgraded && responses.step(bytes)) {
      if (responses.takeHead() instanceof HttpResponse response) {
        status = response.status().code();
      }
      upgraded = status == 101;
      if (responses.complete() && status >= 200) {
        answered = true;
        status = 0;
      }
    }
    // At most part of a line is left, and a large buffer is not worth keeping for it.
    bytes.discardReadBytes().capacity(bytes.readableBytes());
  }

  @Override
  public void finish() {
    if (!left) {
      hungUp = true;
      client.finish();
    }
  }

  @Override
  public boolean failed() {
    return malformed || client.failed();
  }

  @Override
  public @Nullable RelayCause cause() {
    return malformed && !client.failed() ? new RelayCause(Kind.BAD_BODY) : client.cause();
  }

  @Override
  public boolean flushed() {
    return client.flushed();
  }

  @Override
  protected void dispose(boolean reset, @Nullable RelayCause why) {
    if (left) {
      return;
    }
    requests.release();
    if (reset) {
      client.reset();
    } else {
      client.close();
    }
  }
}
