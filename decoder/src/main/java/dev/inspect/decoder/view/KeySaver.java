package dev.inspect.decoder.view;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.keys.KeyEmbedder;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.MessageDecoder;
import dev.inspect.decoder.packet.FrameSaver;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Saves the selected packets with the secrets of their connections, which it reads to find. */
public final class KeySaver implements PacketSink {
  private final FlowTracker flows;
  private final FrameSaver saver;

  public KeySaver(Query query, KeySource keys, FrameSink file) {
    KeyEmbedder embedder = new KeyEmbedder(keys, file);
    MessageDecoder decoder =
        Plaintext.decoder(false, flow -> StreamListener.NONE).decryptWith(embedder, false);
    flows = new FlowTracker(query.flows().limits(), decoder::listener, flow -> FlowMonitor.NONE);
    flows.attach(decoder);
    saver = new FrameSaver(embedder);
  }

  @Override
  public void packet(Packet packet) throws IOException {
    flows.packet(packet);
    saver.packet(packet);
  }

  @Override
  public void tick(long now) throws IOException {
    flows.tick(now);
  }

  @Override
  public void flush() throws IOException {
    flows.flush();
    saver.flush();
  }

  @Override
  public void finish() throws IOException {
    Closeables.closeAll(List.<Closeable>of(flows::finish, saver::finish));
  }

  @Override
  public void summarize(Summary summary) {
    saver.summarize(summary);
  }
}
