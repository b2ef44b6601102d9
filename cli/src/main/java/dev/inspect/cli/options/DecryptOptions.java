package dev.inspect.cli.options;

import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Where secrets come from, and where they and their plaintext go. */
final class DecryptOptions extends OptionSet {
  final List<Path> keyLogs =
      repeated("--keylog", "FILE", Path.class, "Decrypt with the keys in an SSLKEYLOGFILE.");

  final Flag plaintext = flag("--plaintext", "Give streams decrypted, to show or to save.");

  final Flag embed = flag("--embed-keys", "Put the saved flows' keys in the --write file.");

  DecryptOptions() {
    super(OptionGroup.DECRYPT);
  }

  /**
   * The view when none is named: packets and streams would show nothing of what these options ask
   * for.
   */
  View implied(View usual, boolean savesStreams) {
    if ((usual == View.CALLS && !plaintext.isSet()) || savesStreams) {
      return usual;
    }
    return plaintext.isSet()
        ? View.STREAMS
        : keyLogs.isEmpty() || embed.isSet() ? usual : View.MESSAGES;
  }

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(View show, boolean savesStreams, SaveOptions save) {
    UsageException.require(
        !plaintext.isSet() || show == View.STREAMS || (savesStreams && show != View.TOP),
        "--plaintext is for --show streams and --save-streams: messages and calls are decrypted without it");
    UsageException.require(
        keyLogs.isEmpty()
            || embed.isSet()
            || plaintext.isSet()
            || (show != View.PACKETS && show != View.STREAMS),
        "--keylog does not change this view: use --show messages, --plaintext or --embed-keys");
    UsageException.require(!embed.isSet() || save.saves(), "--embed-keys needs --write");
    UsageException.require(
        !embed.isSet() || !CaptureWriter.isPcap(save.file.get()),
        "pcap cannot hold keys: write a .pcapng file");
  }

  Query.Decryption query(List<Path> moreLogs) {
    List<Path> all = new ArrayList<>(keyLogs);
    all.addAll(moreLogs);
    return new Query.Decryption(all, plaintext.isSet(), embed.isSet());
  }
}
