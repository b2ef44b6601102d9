package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

/** Names the things that people take for a capture, and says what to do about each. */
final class WrongFormat {
  /** How many bytes it takes to tell. */
  static final int SAMPLE = 512;

  private static final String RECORD = "record with tcpdump -w FILE or inspect -w FILE";
  private static final String CONVERT = ": convert it with editcap IN OUT.pcapng";

  private WrongFormat() {}

  /** Returns what follows the file's name in the message. */
  static String explain(byte[] data, int at, int length) {
    String head = new String(data, at, Math.min(length, SAMPLE), ISO_8859_1);
    if (head.isEmpty()) {
      return "is empty, not a capture: its writer may have failed, or not have written yet";
    }
    if (head.startsWith("\377\376") || head.startsWith("\376\377")) {
      return "is UTF-16 text, as a PowerShell redirect (>) makes of a capture, and the bytes are lost:"
          + " record again with -w FILE in place of >";
    }
    if (head.startsWith("PK\3\4") || head.startsWith("PK\5\6")) {
      return "is a zip archive: unzip it, or use unzip -p FILE | inspect -r -";
    }
    if (head.startsWith("ustar", 257)) {
      return "is a tar archive: unpack it, or use tar -xOf FILE | inspect -r -";
    }
    if (head.startsWith("7z\274\257")) {
      return "is a 7z archive: unpack it with 7z x FILE";
    }
    if (head.startsWith("BZh")) {
      return "is compressed with bzip2: use bzip2 -dc FILE | inspect -r -";
    }
    if (head.startsWith("snoop\0\0\0")) {
      return "is a Solaris snoop capture" + CONVERT;
    }
    if (head.startsWith("GMBU") || head.startsWith("RTSS")) {
      return "is a Microsoft NetMon capture" + CONVERT;
    }
    if (isEtl(head)) {
      return "is a Windows ETL trace: convert it with etl2pcapng, or pktmon etl2pcap";
    }
    if (length >= 4 && Compression.kind(i32(data, at)) != null) {
      return "is compressed twice: decompress it once, and read the result";
    }
    return explainText(head.startsWith("\357\273\277") ? head.substring(3) : head);
  }

  /**
   * ETL has no magic. Its first buffer's size is whole KiB, and its first event a system header.
   */
  private static boolean isEtl(String head) {
    return head.length() >= 76
        && head.charAt(0) == 0
        && head.charAt(1) % 4 == 0
        && head.charAt(3) == 0
        && head.charAt(1) + head.charAt(2) > 0
        && (head.charAt(74) == 1 || head.charAt(74) == 2)
        && head.charAt(75) == 0xc0;
  }

  private static String explainText(String head) {
    if (head.startsWith("\357\277\275")
        || head.startsWith("\n\r\r\r\n")
        || head.startsWith("\r\n\r\r")) {
      return "looks like a capture that was handled as text, and the bytes are lost:"
          + " copy it again in binary mode, with no terminal in between (ssh -T)";
    }
    if (head.matches("(?s)(tcpdump: |listening on |reading from file ).*\0.*")) {
      return "has tcpdump's messages mixed into the capture: keep its stderr apart (no 2>&1, no ssh -t)";
    }
    if (head.matches(
        "(?s)(tcpdump: |listening on |reading from file |[\\d -]*\\d\\d:\\d\\d:\\d\\d\\.\\d+ |(\\d+\\.\\d+ )?IP6? ).*")) {
      return "is tcpdump's text output, not a capture: " + RECORD;
    }
    if (head.chars().allMatch(c -> c >= ' ' || c == '\n' || c == '\r' || c == '\t')) {
      return "is text, not a capture: " + RECORD + " (text2pcap converts a hex dump)";
    }
    return "is not a capture in pcap or pcapng form: " + RECORD + ", or convert it with editcap";
  }
}
