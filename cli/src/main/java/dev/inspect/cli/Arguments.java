package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.cli.options.UsageException;
import dev.inspect.decoder.text.Utf8;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Refuses an argument that Java has mangled, lest a file be written under another name. */
final class Arguments {
  private static final char REPLACEMENT = '\ufffd';

  private Arguments() {}

  static void check(String[] arguments) throws IOException {
    for (int i = 0; i < arguments.length; i++) {
      if (arguments[i].indexOf(REPLACEMENT) >= 0) {
        check(arguments[i], typed(arguments.length - i));
      }
    }
  }

  /** The bytes of an argument, counted from the last, which is 1. */
  private static byte[] typed(int fromEnd) throws IOException {
    String[] words = Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1).split("\0", -1);
    return words[words.length - 1 - fromEnd].getBytes(ISO_8859_1);
  }

  private static void check(String argument, byte[] typed) {
    if (Arrays.equals(typed, argument.getBytes(UTF_8))) {
      return;
    }
    UsageException.require(
        !Utf8.isValid(typed, 0, typed.length),
        "this system lacks the C.UTF-8 locale, so Java cannot take '"
            + new String(typed, UTF_8)
            + "': install that locale, or keep to ASCII");
    StringBuilder shown = new StringBuilder();
    for (byte b : typed) {
      shown.append(b >= 0 ? Character.toString(b) : "<%02x>".formatted(b));
    }
    throw new UsageException(
        "'"
            + shown
            + "' is not UTF-8: rename the file, or use -r - <FILE or -w - >FILE; in a pattern,"
            + " give such bytes with --grep-hex");
  }
}
