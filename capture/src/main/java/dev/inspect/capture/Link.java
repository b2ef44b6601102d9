package dev.inspect.capture;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The interface that a frame was captured on. A source makes one instance per interface, so
 * consumers may cache by identity.
 *
 * @param type the LINKTYPE number of pcap files, which says what header a frame opens with
 * @param name the interface's name, where the source knows it; from a file, it is untrusted text
 * @param snaplen the most bytes kept of a frame
 * @param description free text that a pcapng file keeps with the interface
 * @param comments what a pcapng file remarks on the interface; untrusted text
 */
public record Link(
    int type,
    @Nullable String name,
    int snaplen,
    @Nullable String description,
    List<String> comments)
    implements Serializable {
  public static final int NULL = 0;
  public static final int ETHERNET = 1;
  public static final int PPP = 9;
  public static final int RAW = 101;
  public static final int LOOP = 108;
  public static final int LINUX_SLL = 113;
  public static final int IPV4 = 228;
  public static final int IPV6 = 229;
  public static final int NFLOG = 239;
  public static final int LINUX_SLL2 = 276;

  /** libpcap's default, and its ceiling for ordinary link types. */
  public static final int DEFAULT_SNAPLEN = 262_144;

  public Link(int type, @Nullable String name, int snaplen, @Nullable String description) {
    this(type, name, snaplen, description, List.of());
  }

  public Link(int type, @Nullable String name) {
    this(type, name, DEFAULT_SNAPLEN, null);
  }
}
