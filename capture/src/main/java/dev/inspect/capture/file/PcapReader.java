package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import java.io.IOException;
import java.util.List;

/**
 * Classic pcap (draft-ietf-opsawg-pcap).
 *
 * <pre>
 * file   | magic 4 | version 2, 2 | unused 8 | snaplen 4 | flags 2, link type 2 |
 * record | seconds 4 | fraction 4 | captured 4 | length 4 | frame |
 * </pre>
 */
final class PcapReader implements Reader {
  static final int NANOSECONDS = 0xa1b23c4d;
  static final int FILE_HEADER = 24;
  static final int RECORD_HEADER = 16;
  private static final int MICROSECONDS = 0xa1b2c3d4;

  /** A patched format with longer record headers, which some home routers still write. */
  private static final int MODIFIED = 0xa1b2cd34;

  private final Input in;
  private final int magic;
  private final Link link;
  private final int nanosPerUnit;
  private final int header;

  private PcapReader(Input in, int magic, Link link) {
    this.in = in;
    this.magic = magic;
    this.link = link;
    nanosPerUnit = magic == NANOSECONDS ? 1 : 1000;
    header = magic == MODIFIED ? RECORD_HEADER + 8 : RECORD_HEADER;
  }

  /** Reads the file header, which must be in the window. */
  static PcapReader open(Input in) {
    in.bigEndian = isMagic(i32(in.data, in.at));
    PcapReader reader =
        new PcapReader(in, (int) in.u32(0), new Link((int) in.u32(20) & 0xffff, null));
    in.at += FILE_HEADER;
    return reader;
  }

  static PcapReader resume(Input in, FileState state) {
    return new PcapReader(in, state.magic, state.interfaces().get(0).link());
  }

  static boolean recognizes(int magic) {
    return isMagic(magic) || isMagic(Integer.reverseBytes(magic));
  }

  private static boolean isMagic(int magic) {
    return magic == MICROSECONDS || magic == NANOSECONDS || magic == MODIFIED;
  }

  Link link() {
    return link;
  }

  @Override
  public boolean next(Frame frame, FrameSource.Idle idle) throws IOException {
    if (!in.ensure(header, idle)) {
      return in.ended();
    }
    long captured = in.u32(8);
    if (captured > Input.MAX_RECORD) {
      throw in.tooLong("a packet", captured);
    }
    if (!in.ensure(header + (int) captured, idle)) {
      return in.cutOff();
    }
    long time = in.u32(0) * 1_000_000_000 + in.u32(4) * nanosPerUnit;
    frame.set(link, time, in.data, in.at + header, (int) captured, in.u32(12));
    in.at += header + (int) captured;
    in.packets++;
    return true;
  }

  @Override
  public boolean ready() {
    return in.remaining() >= header && in.remaining() - header >= in.u32(8);
  }

  @Override
  public FileState state() {
    return new FileState(magic, in.bigEndian, List.of(new PcapngInterface(link, 0, 0)));
  }
}
