package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.util.HashSet;
import java.util.Set;

/** Classic pcap with nanoseconds. See {@link PcapReader} for the layout. */
final class PcapEncoder extends Encoder {
  private static final long SECOND = 1_000_000_000;

  /** The links whose comments were counted. */
  private final Set<Link> commented = new HashSet<>();

  private int linkType;

  @Override
  void comment(String comment) {
    lostComments++;
  }

  @Override
  void begin(Link expected) {
    linkType = expected.type();
    out.putInt(PcapReader.NANOSECONDS).putShort((short) 2).putShort((short) 4).putLong(0);
    out.putInt(Link.DEFAULT_SNAPLEN).putInt(linkType);
  }

  @Override
  void encode(Frame frame) throws CaptureException {
    long time = frame.time() == Frame.NO_TIME ? 0 : frame.time();
    if (frame.link().type() != linkType) {
      throw new CaptureException(
          "a pcap file holds one link type, and these packets have "
              + linkType
              + " and "
              + frame.link().type()
              + ": write a .pcapng file");
    }
    if (time < 0 || time / SECOND > 0xffff_ffffL) {
      throw new CaptureException(
          "a pcap file holds times from 1970 to 2106 only: write a .pcapng file");
    }
    lostComments += frame.comments().size();
    if (!frame.link().comments().isEmpty() && commented.add(frame.link())) {
      lostComments += frame.link().comments().size();
    }
    reserve(frame.captured());
    out.putInt((int) (time / SECOND)).putInt((int) (time % SECOND));
    out.putInt(frame.captured()).putInt((int) frame.length());
    out.put(frame.data(), frame.offset(), frame.captured());
  }
}
