package dev.inspect.relay.tunnel;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;

/** Takes the frames that arrive on a link to its streams and its owner. */
final class LinkReader extends Http2FrameAdapter {
  private final TunnelLink link;
  private final TunnelLink.Owner owner;
  private boolean ready;

  LinkReader(TunnelLink link, TunnelLink.Owner owner) {
    this.link = link;
    this.owner = owner;
  }

  /** In TLS 1.3 a client finishes before the server has judged it, so it cannot know sooner. */
  @Override
  public void onSettingsAckRead(ChannelHandlerContext context) {
    if (link.connection().isServer()) {
      becomeReady();
    }
  }

  /** The server is ready before it acknowledges, and so before the agent says that it is. */
  @Override
  public void onSettingsRead(ChannelHandlerContext context, Http2Settings settings) {
    if (!link.connection().isServer()) {
      becomeReady();
    }
  }

  private void becomeReady() {
    if (!ready) {
      ready = true;
      owner.onReady(link);
    }
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext context,
      int id,
      Http2Headers headers,
      int dependency,
      short weight,
      boolean exclusive,
      int padding,
      boolean last) {
    onHeadersRead(context, id, headers, padding, last);
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext context, int id, Http2Headers headers, int padding, boolean last) {
    StreamEnd end = link.end(id);
    if (end == null) {
      end = link.adopt(link.connection().stream(id));
      owner.onStream(link, end, headers);
    } else {
      end.answered(ConnectHeaders.failure(headers));
    }
    if (last) {
      end.peerFinished();
    }
  }

  @Override
  public int onDataRead(
      ChannelHandlerContext context, int id, ByteBuf data, int padding, boolean last) {
    StreamEnd end = link.end(id);
    if (end == null || end.closed()) {
      return data.readableBytes() + padding;
    }
    end.receive(data);
    if (last) {
      end.peerFinished();
    }
    return padding;
  }

  @Override
  public void onRstStreamRead(ChannelHandlerContext context, int id, long code) {
    StreamEnd end = link.end(id);
    if (end != null) {
      end.peerReset(code);
    }
  }

  @Override
  public void onWindowUpdateRead(ChannelHandlerContext context, int id, int increment) {
    StreamEnd end = link.end(id);
    if (end != null) {
      link.wake(end);
    }
  }

  @Override
  public void onGoAwayRead(ChannelHandlerContext context, int last, long code, ByteBuf debug) {
    link.lost(code == TunnelLink.REPLACED ? TunnelLink.WAS_REPLACED : "the other end stopped");
    owner.onGoodbye(code);
    TlsTransport.cut(context.channel());
  }
}
