package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * pcapng: sections of blocks, each section with its own byte order and interfaces.
 *
 * <pre>
 * section  | byte order magic 4 | version 2, 2 | section length 8 | options
 * enhanced | interface 4        | time 4, 4 | captured 4 | length 4 | frame | options
 * obsolete | interface 2, drops 2 | time 4, 4 | captured 4 | length 4 | frame | options
 * simple   | length 4 | frame
 * </pre>
 */
final class PcapngReader implements Reader {
  private static final int EMPTY_BLOCK = 12;
  private static final int PACKET_DATA = 28;

  /** Stands in for an interface that the file forgot to describe. */
  private static final PcapngInterface UNDESCRIBED =
      new PcapngInterface(new Link(0xffff, null), 6, 0);

  private final Input in;
  private final List<PcapngInterface> interfaces = new ArrayList<>();
  private long undescribed;
  private long overlong;

  PcapngReader(Input in) {
    this.in = in;
  }

  @Override
  public boolean next(Frame frame, FrameSource.Idle idle) throws IOException {
    while (in.ensure(EMPTY_BLOCK, idle)) {
      int type = (int) in.u32(0);
      if (type == Pcapng.SECTION) {
        readByteOrder();
      }
      // Early writers left the padding out of the length.
      long length = (in.u32(4) + 3) & ~3L;
      int minimum = minimum(type);
      if (length < minimum) {
        throw in.damaged("a block claims only " + length + " bytes");
      }
      if (minimum == EMPTY_BLOCK) {
        if (!in.skip(length - 4, idle) || !in.ensure(4, idle)) {
          return in.cutOff();
        }
        pass(4, length);
        continue;
      }
      if (length > Input.MAX_RECORD) {
        throw in.tooLong("a block", length);
      }
      if (!in.ensure((int) length, idle)) {
        return in.cutOff();
      }
      boolean packet = readBlock(type, (int) length, frame);
      pass((int) length, length);
      if (packet) {
        in.packets++;
        return true;
      }
    }
    return in.ended();
  }

  /** The least length of a block that we read, or {@link #EMPTY_BLOCK} for one that we skip. */
  private static int minimum(int type) {
    return switch (type) {
      case Pcapng.SECTION -> 28;
      case Pcapng.INTERFACE -> 20;
      case Pcapng.ENHANCED_PACKET, Pcapng.OBSOLETE_PACKET -> 32;
      case Pcapng.SIMPLE_PACKET -> 16;
      default -> EMPTY_BLOCK;
    };
  }

  /** Moves past the last {@code count} bytes of a block, which end with its length again. */
  private void pass(int count, long length) throws CaptureException {
    if (((in.u32(count - 4) + 3) & ~3L) != length) {
      throw in.damaged("a block's two lengths differ");
    }
    in.at += count;
  }

  private void readByteOrder() throws CaptureException {
    int magic = i32(in.data, in.at + 8);
    if (magic != Pcapng.BYTE_ORDER && Integer.reverseBytes(magic) != Pcapng.BYTE_ORDER) {
      throw in.damaged("a section has no byte order mark");
    }
    in.bigEndian = magic == Pcapng.BYTE_ORDER;
  }

  private boolean readBlock(int type, int length, Frame frame) throws CaptureException {
    if (type == Pcapng.SECTION) {
      if (in.u16(12) != 1) {
        throw new CaptureException(
            in.name
                + " is pcapng version "
                + in.u16(12)
                + ", and only 1 is known: save it again from Wireshark");
      }
      interfaces.clear();
      return false;
    }
    if (type == Pcapng.INTERFACE) {
      if (interfaces.size() == Pcapng.MAX_INTERFACES) {
        throw in.damaged("a section has more than " + Pcapng.MAX_INTERFACES + " interfaces");
      }
      interfaces.add(PcapngInterface.read(in, length));
      return false;
    }
    if (type == Pcapng.SIMPLE_PACKET) {
      Link link = describing(0).link();
      int captured = (int) Math.min(in.u32(8), Math.min(link.snaplen(), length - 16));
      frame.set(link, Frame.NO_TIME, in.data, in.at + 12, captured, in.u32(8));
      return true;
    }
    PcapngInterface source = describing(type == Pcapng.ENHANCED_PACKET ? in.u32(8) : in.u16(8));
    int captured = (int) Math.min(in.u32(20), length - PACKET_DATA - 4);
    if (captured < in.u32(20)) {
      overlong++;
    }
    long time = source.time(in.u32(12) << 32 | in.u32(16));
    frame.set(source.link(), time, in.data, in.at + PACKET_DATA, captured, in.u32(24));
    return true;
  }

  private PcapngInterface describing(long index) {
    if (index < interfaces.size()) {
      return interfaces.get((int) index);
    }
    undescribed++;
    return UNDESCRIBED;
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(
        undescribed, "packet(s) from an interface that " + in.name + " does not describe");
    summary.count(overlong, "packet(s) cut to fit a damaged block");
  }
}
