package dev.inspect.decoder.packet;

/** Damage, or something else about a packet that its reader should know. */
public enum Note {
  CUT("cut short by the snapshot length"),
  SHORT_HEADER("ends inside a header"),
  BAD_HEADER("a header's length or version is impossible"),
  BAD_LENGTH("a length field claims more bytes than the packet has"),
  BAD_OPTION("an option runs past its header"),
  BAD_IP_CHECKSUM("bad IPv4 header checksum"),
  NO_CHECKSUM("no UDP checksum, which IPv6 requires"),
  TOO_DEEP("too many nested headers"),
  FRAGMENT_OVERLAP("fragments overlap"),
  FRAGMENT_CONFLICT("overlapping fragments differ: the first bytes are kept"),
  FRAGMENT_MISFIT("fragment lies beyond the end of its datagram"),
  BAD_FCS("damaged on the air: bad frame check sequence"),
  AGGREGATE("only the first packet of this A-MSDU is decoded");

  private final String text;

  Note(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }

  @SuppressWarnings("EnumOrdinal") // Notes are a bit set, never stored.
  int bit() {
    return 1 << ordinal();
  }
}
