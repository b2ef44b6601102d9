package dev.inspect.cli.options;

import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Where secrets come from, and where they and their plaintext go. */
final class DecryptOptions {
  @Option(
      names = "--keylog",
      paramLabel = "FILE",
      description = "Decrypt with the keys in an SSLKEYLOGFILE.")
  List<Path> keyLogs = new ArrayList<>();

  @Option(names = "--plaintext", description = "Give streams decrypted, to show or to save.")
  boolean plaintext;

  @Option(names = "--embed-keys", description = "Put the saved flows' keys in the --write file.")
  boolean embed;

  /**
   * The view when none is named: packets and streams would show nothing of what these options ask
   * for.
   */
  View implied(View usual, boolean savesStreams) {
    if ((usual == View.CALLS && !plaintext) || savesStreams) {
      return usual;
    }
    return plaintext ? View.STREAMS : keyLogs.isEmpty() || embed ? usual : View.MESSAGES;
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(View show, boolean savesStreams, SaveOptions save) {
    UsageException.require(
        !plaintext || show == View.STREAMS || (savesStreams && show != View.TOP),
        "--plaintext is for --show streams and --save-streams: messages and calls are decrypted without it");
    UsageException.require(
        keyLogs.isEmpty() || embed || plaintext || (show != View.PACKETS && show != View.STREAMS),
        "--keylog does not change this view: use --show messages, --plaintext or --embed-keys");
    UsageException.require(!embed || save.saves(), "--embed-keys needs --write");
    UsageException.require(
        !embed || !CaptureWriter.isPcap(String.valueOf(save.file)),
        "pcap cannot hold keys: write a .pcapng file");
  }

  Query.Decryption query(List<Path> moreLogs) {
    List<Path> all = new ArrayList<>(keyLogs);
    all.addAll(moreLogs);
    return new Query.Decryption(all, plaintext, embed);
  }
}
