package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.ByteArrayOutputStream;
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
 * secrets  | type 4 | size 4 | secrets | options
 * </pre>
 */
final class PcapngReader implements Reader {
  private static final int EMPTY_BLOCK = 12;
  private static final int PACKET_DATA = 28;
  private static final int SECTION_OPTIONS = 24;
  private static final int SECRETS_DATA = 16;
  private static final int MAX_SECRETS = 32 << 20;

  /** Stands in for an interface that the file forgot to describe. */
  private static final PcapngInterface UNDESCRIBED =
      new PcapngInterface(new Link(0xffff, null), 6, 0);

  private final Input in;
  private final List<PcapngInterface> interfaces = new ArrayList<>();
  private final List<PcapngListener> listeners;
  private final PcapngComments comments;
  private long unreadSecrets;
  private long undescribed;
  private long overlong;

  /** The list may gain listeners later. */
  PcapngReader(Input in, List<PcapngListener> listeners, List<PcapngInterface> described) {
    interfaces.addAll(described);
    this.in = in;
    this.listeners = listeners;
    comments = new PcapngComments(in);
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
        if (!skipBlock(type, length, idle)) {
          return in.cutOff();
        }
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

  /** Passes a block that need not fit the window. Returns false if its end never comes. */
  private boolean skipBlock(int type, long length, FrameSource.Idle idle) throws IOException {
    long end = in.position() + length;
    if (type == Pcapng.NAME_RESOLUTION) {
      listeners.forEach(PcapngListener::nameResolution);
    } else if (type == Pcapng.DECRYPTION_SECRETS && !listeners.isEmpty()) {
      readSecrets(length, idle);
    }
    if (!in.skip(end - 4 - in.position(), idle) || !in.ensure(4, idle)) {
      return false;
    }
    pass(4, length);
    return true;
  }

  private void readSecrets(long length, FrameSource.Idle idle) throws IOException {
    long room = Math.min(length - SECRETS_DATA - 4, MAX_SECRETS);
    if (room < 0 || !in.ensure(SECRETS_DATA, idle) || in.u32(12) > room) {
      unreadSecrets++;
      return;
    }
    int type = (int) in.u32(8);
    int size = (int) in.u32(12);
    in.at += SECRETS_DATA;
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    while (read.size() < size) {
      if (!in.ensure(1, idle)) {
        return;
      }
      int step = Math.min(size - read.size(), in.remaining());
      read.write(in.data, in.at, step);
      in.at += step;
    }
    byte[] secrets = read.toByteArray();
    listeners.forEach(listener -> listener.secrets(type, secrets));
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
      for (String comment : comments.ofHeader(SECTION_OPTIONS, length)) {
        listeners.forEach(listener -> listener.sectionComment(comment));
      }
      return false;
    }
    if (type == Pcapng.INTERFACE) {
      if (interfaces.size() == Pcapng.MAX_INTERFACES) {
        throw in.damaged("a section has more than " + Pcapng.MAX_INTERFACES + " interfaces");
      }
      interfaces.add(PcapngInterface.read(in, length, comments));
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
    int options = PACKET_DATA + Pcapng.padded(captured);
    if (options + 4 < length) {
      frame.setComments(comments.ofPacket(options, length));
    }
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
  public boolean ready() {
    return in.remaining() >= EMPTY_BLOCK && in.remaining() - 3 >= in.u32(4);
  }

  @Override
  public FileState state() {
    return new FileState(Pcapng.SECTION, in.bigEndian, interfaces);
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(
        undescribed, "packet(s) from an interface that " + in.name + " does not describe");
    summary.count(overlong, "packet(s) cut to fit a damaged block");
    summary.count(unreadSecrets, "block(s) of secrets left out as damaged or over 32 MiB");
    comments.summarize(summary);
  }
}
