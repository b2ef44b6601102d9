package dev.inspect.relay.forward;

import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** What a client of the proxy sends, cut into heads and bodies. */
final class ProxyRequestReader {
  private static final int HEAD_READ = 4 << 10;
  private static final int MAX_DISCARDED = 4 << 20;

  private final End client;
  private final HttpFramer framer = HttpFramer.ofRequests();
  private final ByteBuf inbox = Loop.allocator().directBuffer(HEAD_READ);

  /** How many bytes at the start of the inbox are known to be body. */
  private int body;

  private int end;
  private int discarded;
  private boolean released;

  ProxyRequestReader(End client) {
    this.client = client;
  }

  /** Reads until a head is whole, and returns null if none is yet. */
  @Nullable ProxyRequest head() {
    do {
      while (framer.step(inbox)) {
        if (framer.takeHead() instanceof HttpRequest request) {
          return ProxyRequest.of(request);
        }
      }
    } while (!framer.broken() && fill(HEAD_READ));
    return framer.broken() ? ProxyRequest.MALFORMED : null;
  }

  boolean inBody() {
    return body > 0 || !framer.complete();
  }

  /** Reads the body as it was sent, with its chunk marks. Works as {@link End#read} does. */
  int readBody(ByteBuf into, int max) {
    while (body == 0) {
      int start = inbox.readerIndex();
      if (framer.step(inbox)) {
        body = inbox.readerIndex() - start;
        inbox.readerIndex(start);
      } else if (framer.broken()) {
        return End.BROKEN;
      } else if (!fill(Math.min(max, 16 * HEAD_READ))) {
        return end;
      }
    }
    int count = Math.min(body, max);
    into.writeBytes(inbox, count);
    body -= count;
    return count;
  }

  /** Reads what is no longer HTTP. Works as {@link End#read} does. */
  int readRaw(ByteBuf into, int max) {
    int count = Math.min(inbox.readableBytes(), max);
    into.writeBytes(inbox, count);
    return count > 0 ? count : client.read(into, max);
  }

  /** Takes nothing, and returns the code of {@link End#read} if the client has no more to say. */
  int peekEnd() {
    return inbox.isReadable() || fill(HEAD_READ) ? 0 : end;
  }

  /** The code of {@link End#read} once the client's stream has ended, and 0 before. */
  int end() {
    return end;
  }

  /**
   * Throws away what comes, since closing on unread bytes would reset the connection and might
   * destroy the last response. Returns as {@link #end} does, but gives up on a client that floods.
   */
  int discard() {
    do {
      discarded += inbox.readableBytes();
      inbox.clear();
    } while (discarded < MAX_DISCARDED && fill(HEAD_READ));
    return discarded < MAX_DISCARDED ? end : End.FINISHED;
  }

  /** What has been read and not yet taken. */
  ByteBuf unread() {
    return inbox;
  }

  private boolean fill(int max) {
    int count = client.read(inbox.discardReadBytes().ensureWritable(max), max);
    end = Math.min(count, 0);
    return count > 0;
  }

  void release() {
    if (!released) {
      released = true;
      inbox.release();
    }
  }
}
