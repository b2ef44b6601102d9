package dev.inspect.capture.live;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.Libc;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;

/** Sends frames out of an interface, as they are. */
public final class Injector implements FrameSink {
  /** How often a frame is offered to a full queue, a millisecond apart. */
  private static final int TRIES = 200;

  private final String name;
  private final PcapHandle handle;
  private long sent;
  private long cut;
  private long refused;
  private String reason = "";

  private Injector(String name, PcapHandle handle) {
    this.name = name;
    this.handle = handle;
  }

  public static Injector open(String given) throws IOException {
    String name = Handles.find(given).name();
    if (name.equals(Handles.ANY)) {
      throw new CaptureException("frames cannot be sent on 'any': name one interface");
    }
    Libpcap.require();
    PcapHandle handle = Handles.open(name, builder -> builder.snaplen(64).bufferSize(1 << 16));
    KernelFilter.shut(Libpcap.Direct.pcap_get_selectable_fd(Handles.pointer(handle)));
    return new Injector(name, handle);
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (frame.link().type() != Handles.linkType(handle)) {
      throw new CaptureException(
          "these frames have link type "
              + frame.link().type()
              + ", and "
              + name
              + " takes "
              + Handles.linkType(handle)
              + ": capture on an interface like it, or send payloads with --to");
    }
    if (frame.captured() < frame.length()) {
      cut++;
      return;
    }
    byte[] bytes = frame.copy().data();
    for (int tries = 1; ; tries++) {
      try {
        handle.sendPacket(bytes);
        sent++;
        return;
      } catch (PcapNativeException | NotOpenException e) {
        reason = String.valueOf(e.getMessage());
        if (tries == TRIES || Libc.errno() != Libc.ENOBUFS) {
          refused++;
          return;
        }
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  /** Fails if the interface refused any frame. */
  public void check() throws CaptureException {
    if (refused > 0) {
      throw new CaptureException(
          name
              + " refused "
              + refused
              + " of the frames ("
              + reason
              + "): check that it is up, and that its MTU fits them");
    }
  }

  @Override
  public void flush() {}

  @Override
  public void summarize(Summary summary) {
    summary.always(sent, "frame(s) sent");
    summary.count(cut, "skipped as cut short by the snapshot length");
  }

  @Override
  public void close() {
    handle.close();
  }
}
