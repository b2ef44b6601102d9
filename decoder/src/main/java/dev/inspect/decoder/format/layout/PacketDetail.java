package dev.inspect.decoder.format.layout;

/**
 * What tcpdump's flags add to a packet's text.
 *
 * @param link -e: the link-level header, on the line
 * @param sequence -S: TCP's absolute sequence numbers, on the line
 */
public record PacketDetail(boolean link, boolean sequence, Dump dump) {
  public static final PacketDetail NONE = new PacketDetail(false, false, Dump.NONE);

  /** A dump that has the headers too, in place of the payload's. */
  public enum Dump {
    NONE,
    /** -x: all but the link-level header, in hex. */
    PACKET,
    /** -xx */
    FRAME,
    /** -XX */
    FRAME_WITH_TEXT
  }
}
