package dev.inspect.capture.file;

import java.io.Serializable;
import java.util.List;

/** What a reader must know of a file's earlier headers to go on from the middle. It is opaque. */
public final class FileState implements Serializable {
  private static final long serialVersionUID = 1L;

  final int magic;
  final boolean bigEndian;
  private final PcapngInterface[] interfaces;

  FileState(int magic, boolean bigEndian, List<PcapngInterface> interfaces) {
    this.magic = magic;
    this.bigEndian = bigEndian;
    this.interfaces = interfaces.toArray(new PcapngInterface[0]);
  }

  /** Those of the present section; a classic pcap has one. */
  List<PcapngInterface> interfaces() {
    return List.of(interfaces);
  }
}
