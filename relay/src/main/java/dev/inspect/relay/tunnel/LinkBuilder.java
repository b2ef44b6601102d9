package dev.inspect.relay.tunnel;

import dev.inspect.relay.net.Loop;
import io.netty.handler.codec.http2.AbstractHttp2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2Settings;

/** Sets HTTP/2 up for a link. */
final class LinkBuilder extends AbstractHttp2ConnectionHandlerBuilder<TunnelLink, LinkBuilder> {
  private static final int MAX_FRAME = 64 << 10;

  private final Loop loop;
  private final WindowBudget windows;
  private final TunnelLink.Owner owner;

  private LinkBuilder(Loop loop, WindowBudget windows, TunnelLink.Owner owner) {
    this.loop = loop;
    this.windows = windows;
    this.owner = owner;
  }

  static TunnelLink link(Loop loop, TunnelRole role, WindowBudget windows, TunnelLink.Owner owner) {
    Http2Settings settings =
        Http2Settings.defaultSettings()
            .initialWindowSize(WindowBudget.INITIAL)
            .maxFrameSize(MAX_FRAME)
            // Each end counts connections itself, and so can refuse one without harm to the link.
            .maxConcurrentStreams(Integer.MAX_VALUE);
    return new LinkBuilder(loop, windows, owner)
        .server(role == TunnelRole.AGENT)
        .initialSettings(settings)
        // Any client can cause resets, so a flood of them must not end the link.
        .decoderEnforceMaxRstFramesPerWindow(0, 0)
        .encoderEnforceMaxRstFramesPerWindow(0, 0)
        .gracefulShutdownTimeoutMillis(0)
        .build();
  }

  @Override
  protected TunnelLink build(
      Http2ConnectionDecoder decoder, Http2ConnectionEncoder encoder, Http2Settings settings) {
    TunnelLink link = new TunnelLink(loop, windows, decoder, encoder, settings);
    frameListener(new LinkReader(link, owner));
    return link;
  }
}
