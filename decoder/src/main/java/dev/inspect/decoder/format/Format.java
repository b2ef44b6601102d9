package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import java.util.List;

/** A way to write records. Each instance writes into the one buffer that it was made with. */
public interface Format {
  void write(TypedRecord record);

  /** As {@link RecordSink#reads}. */
  default boolean reads(Field field) {
    return true;
  }

  /** Makes a format for a buffer. */
  @FunctionalInterface
  interface Factory {
    Format open(Buffer out);
  }

  /** JSON Lines: whole records, or with {@code fields} only those and {@code type}. */
  static Factory json(List<String> fields) {
    return json(fields, Aliases.NONE);
  }

  static Factory json(List<String> fields, Aliases aliases) {
    return out -> new JsonFormat(out, fields, aliases);
  }

  /** RFC 4180 rows under a header, with line feeds between them. */
  static Factory csv(List<String> fields) {
    return csv(fields, Aliases.NONE);
  }

  static Factory csv(List<String> fields, Aliases aliases) {
    return out -> new RowFormat(out, fields, aliases, true);
  }

  /** One line a record, with tabs between the fields and no header. */
  static Factory columns(List<String> fields) {
    return columns(fields, Aliases.NONE);
  }

  static Factory columns(List<String> fields, Aliases aliases) {
    return out -> new RowFormat(out, fields, aliases, false);
  }

  /** Payload bytes alone. A terminal would obey them, so there they are escaped. */
  static Factory raw(boolean terminal) {
    return out -> {
      TypedRecord.Bytes bytes =
          terminal ? (data, at, length) -> Escapes.cell(out, data, at, at + length) : out::put;
      return record -> record.payload(bytes);
    };
  }
}
