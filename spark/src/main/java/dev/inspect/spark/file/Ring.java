package dev.inspect.spark.file;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;

/**
 * Whole files that are read as one capture, so that a connection may run from one into the next.
 */
public record Ring(String name, List<StoredFile> files) implements Portion {
  private static final Pattern COMPRESSED = Pattern.compile("\\.(gz|zstd?|xz|lz4)$");

  /** tcpdump's -C puts a number after the whole name. */
  private static final Pattern EXTENSION = Pattern.compile("(?i)(\\.p?cap(?:ng)?)[0-9]*$");

  /** A date, perhaps with a time, as in tcpdump's -G and in dumpcap's names. */
  private static final String STAMP =
      "(?:19|20)[0-9]{2}[-_.]?[01][0-9][-_.]?[0-3][0-9](?:[-_.T ]?[0-9]{2}(?:[-_.:]?[0-9]{2}){0,2})?Z?";

  /** What follows a ring's name. A short number before a stamp is a host's, as in web-01. */
  private static final Pattern COUNTER =
      Pattern.compile(
          "(?:(?:^|_[0-9]{5}_|[-_.])"
              + STAMP
              + "(?:[-_.][0-9]+)?|(?:^|[-_.])[0-9]+|(?<![0-9])[0-9]{5,})$");

  public static Ring of(StoredFile file) {
    return new Ring(file.name(), List.of(file));
  }

  /** Puts together the files to whose paths {@code naming} gives the same name. */
  public static List<Ring> group(List<StoredFile> files, UnaryOperator<String> naming) {
    Map<String, List<StoredFile>> rings = new LinkedHashMap<>();
    for (StoredFile file : files) {
      rings.computeIfAbsent(naming.apply(file.name()), name -> new ArrayList<>()).add(file);
    }
    List<Ring> all = new ArrayList<>();
    rings.forEach((name, members) -> all.add(new Ring(name, members)));
    return all;
  }

  /**
   * Returns what the option {@code ring} asks for, or throws an {@link IllegalArgumentException}.
   */
  public static UnaryOperator<String> naming(String rule) {
    return switch (rule.toLowerCase(Locale.ROOT)) {
      case "name" -> Ring::withoutCounter;
      case "folder" -> path -> path.substring(0, path.lastIndexOf('/'));
      case "file" -> path -> path;
      default -> byExpression(Pattern.compile(rule));
    };
  }

  private static UnaryOperator<String> byExpression(Pattern pattern) {
    if (pattern.matcher("").groupCount() != 1) {
      throw new IllegalArgumentException(
          "use name, folder, file, or an expression with one group, such as /captures/([^/]+)/");
    }
    return path -> {
      Matcher match = pattern.matcher(path);
      if (!match.find() || match.group(1) == null) {
        throw new IllegalArgumentException(
            "option ring: " + pattern + " finds no name in " + path + ": change it, or the path");
      }
      return match.group(1);
    };
  }

  /** Gives {@code /a/ring.pcapng} for {@code /a/ring-00007.pcapng.gz}. */
  private static String withoutCounter(String path) {
    int folder = path.lastIndexOf('/') + 1;
    String name = COMPRESSED.matcher(path.substring(folder)).replaceFirst("");
    Matcher extension = EXTENSION.matcher(name);
    boolean extended = extension.find();
    String stem = extended ? name.substring(0, extension.start()) : name;
    boolean numbered = extended && extension.end(1) < name.length();
    return path.substring(0, folder)
        + (numbered && !stem.matches(".*" + STAMP) ? stem : COUNTER.matcher(stem).replaceFirst(""))
        + (extended ? extension.group(1) : "");
  }

  @Override
  public StoredFile file() {
    return files.get(0);
  }

  @Override
  public long offset() {
    return 0;
  }

  @Override
  public long length() {
    return files.stream().mapToLong(StoredFile::length).sum();
  }

  @Override
  public PortionSource open(Configuration hadoop, FaultPolicy faults) {
    return new RingSource(this, hadoop, faults);
  }
}
