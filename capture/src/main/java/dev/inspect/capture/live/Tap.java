package dev.inspect.capture.live;

import static dev.inspect.capture.Wire.i32;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.linux.Interface;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;
import org.pcap4j.core.PcapNetworkInterface.PromiscuousMode;
import org.pcap4j.packet.namednumber.DataLinkType;

/** One interface being captured. Reading never blocks, and makes no garbage. */
final class Tap implements Closeable {
  /** How long the kernel may hold a block of frames that is not full. */
  static final int BLOCK_MILLIS = 10;

  /** How many of the interfaces behind "any" are remembered by name. */
  private static final int MAX_NAMES = 4096;

  private static final int WORD = Native.LONG_SIZE;

  /** The frame that {@link #poll} found. */
  final Frame frame = new Frame();

  /** What libpcap warned of as it opened the interface, or "". */
  final String warning;

  private final String name;
  private final PcapHandle handle;
  private final Pointer pointer;
  private final int socket;
  private final Link link;
  private final Map<Integer, Link> members = new HashMap<>();
  private final byte[] bytes;
  private final Memory results = new Memory(2L * Native.POINTER_SIZE);
  private final Pointer dataResult = results.share(Native.POINTER_SIZE);
  private final ByteBuffer resultBytes = results.getByteBuffer(0, results.size());
  private final Window header;
  private final Window data;
  private final long droppedAtStart;
  private long dropped;

  /** Frames older than this came before the filter was in place. */
  private long filteredSince;

  private Tap(Interface device, PcapHandle handle, LiveOptions options)
      throws IOException, NotOpenException, PcapNativeException {
    name = device.name();
    this.handle = handle;
    pointer = Handles.pointer(handle);
    // pcap4j drops the status of pcap_activate, but its text is still there.
    warning = Libpcap.Direct.pcap_geterr(pointer);
    socket = Libpcap.Direct.pcap_get_selectable_fd(pointer);
    DataLinkType named = DataLinkType.getInstance(Link.LINUX_SLL2);
    if (name.equals(Handles.ANY) && handle.listDatalinks().contains(named)) {
      handle.setDlt(named);
    }
    int snaplen = handle.getSnapshot();
    link = new Link(Handles.linkType(handle), name, snaplen, null);
    bytes = new byte[snaplen];
    header = new Window(2 * WORD + 8);
    data = new Window(snaplen);
    handle.setBlockingMode(PcapHandle.BlockingMode.NONBLOCKING);
    KernelFilter.set(
        handle, socket, device.netmask(), options.prefilter().apply(link.type()), options.filter());

    filteredSince = Frame.now();
    droppedAtStart = handle.getStats().getNumPacketsDropped();
  }

  static Tap open(Interface device, LiveOptions options) throws IOException {
    String name = device.name();
    PcapHandle handle =
        Handles.open(
            name,
            builder ->
                builder
                    .snaplen(options.snaplen())
                    .bufferSize(options.buffer())
                    .promiscuousMode(
                        options.promiscuous()
                            ? PromiscuousMode.PROMISCUOUS
                            : PromiscuousMode.NONPROMISCUOUS)
                    .timeoutMillis(BLOCK_MILLIS)
                    .immediateMode(options.immediate())
                    .timestampPrecision(PcapHandle.TimestampPrecision.NANO));
    try {
      return new Tap(device, handle, options);
    } catch (IOException e) {
      handle.close();
      throw e;
    } catch (NotOpenException | PcapNativeException e) {
      handle.close();
      throw new CaptureException(
          "cannot set up " + name + " (" + e.getMessage() + "): try a simpler filter", e);
    }
  }

  int socket() {
    return socket;
  }

  Link link() {
    return link;
  }

  /** Points {@link #frame} at the next frame, if one is ready. */
  boolean poll() throws CaptureException {
    while (true) {
      int result = Libpcap.Direct.pcap_next_ex(pointer, results, dataResult);
      if (result == 0) {
        return false;
      }
      if (result < 0) {
        throw new CaptureException(
            name
                + " is gone ("
                + Libpcap.Direct.pcap_geterr(pointer)
                + "): start again when it is back, or use --iface any");
      }
      ByteBuffer fields = header.at(word(resultBytes, 0));
      long time = word(fields, 0) * 1_000_000_000 + word(fields, WORD);
      // A frame far older than the filter only shows that the clock was set back.
      if (time < filteredSince && time > filteredSince - 5_000_000_000L) {
        continue;
      }
      filteredSince = 0;
      int captured = Math.min(fields.getInt(2 * WORD), bytes.length);
      data.at(word(resultBytes, WORD)).get(0, bytes, 0, captured);
      boolean cooked = link.type() == Link.LINUX_SLL2 && captured >= 8;
      frame.set(
          cooked ? member(i32(bytes, 4)) : link,
          time,
          bytes,
          0,
          captured,
          fields.getInt(2 * WORD + 4));
      return true;
    }
  }

  private static long word(ByteBuffer buffer, int at) {
    return WORD == Long.BYTES ? buffer.getLong(at) : Integer.toUnsignedLong(buffer.getInt(at));
  }

  private Link member(int index) {
    Link member = members.get(index);
    if (member == null) {
      if (members.size() == MAX_NAMES) {
        members.clear();
      }
      member =
          new Link(
              link.type(),
              Objects.requireNonNullElse(Interface.nameOf(index), name),
              link.snaplen(),
              null);
      members.put(index, member);
    }
    return member;
  }

  synchronized long dropped() {
    try {
      dropped = handle.getStats().getNumPacketsDropped() - droppedAtStart;
    } catch (NotOpenException | PcapNativeException expected) {
      // The handle is closed, so the last count stands.
    }
    return dropped;
  }

  synchronized void shut() {
    if (handle.isOpen()) {
      KernelFilter.shut(socket);
    }
  }

  @Override
  public synchronized void close() {
    handle.close();
  }

  /** A view of native memory. libpcap reuses one buffer, so it is seldom made anew. */
  private static final class Window {
    private final int size;
    private long address;
    private ByteBuffer view = ByteBuffer.allocate(0);

    Window(int size) {
      this.size = size;
    }

    ByteBuffer at(long wanted) {
      if (wanted != address) {
        address = wanted;
        view = new Pointer(wanted).getByteBuffer(0, size);
      }
      return view;
    }
  }
}
