package dev.inspect.decoder.output;

import java.util.List;

/** A way to write records. Each instance writes into the one buffer that it was made with. */
public interface Format {
  void write(Report report);

  /** Makes a format for a buffer. */
  @FunctionalInterface
  interface Factory {
    Format open(Buffer out);
  }

  static Factory text(TextOptions options) {
    return out -> {
      Text text = new Text(out, options);
      return report -> report.print(text);
    };
  }

  /** JSON Lines: whole records, or with {@code fields} only those and {@code type}. */
  static Factory json(List<String> fields) {
    return out -> new JsonFormat(out, fields);
  }

  /** RFC 4180 rows under a header, with line feeds between them. */
  static Factory csv(List<String> fields) {
    return out -> new RowFormat(out, fields, true);
  }

  /** One line a record, with tabs between the fields and no header. */
  static Factory columns(List<String> fields) {
    return out -> new RowFormat(out, fields, false);
  }

  /** Payload bytes alone. A terminal would obey them, so there they are escaped. */
  static Factory raw(boolean terminal) {
    return out -> {
      Report.Bytes bytes =
          terminal ? (data, at, length) -> Escapes.cell(out, data, at, at + length) : out::put;
      return report -> report.payload(bytes);
    };
  }
}
