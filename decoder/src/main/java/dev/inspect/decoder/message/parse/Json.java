package dev.inspect.decoder.message.parse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import org.jspecify.annotations.Nullable;

/** Reads captured JSON, with limits. The first use loads Jackson. */
public final class Json {
  public static final int MAX_DEPTH = 200;

  /** Indenting multiplies the size of deep JSON; beyond this it is shown as it was sent. */
  private static final int MAX_INDENTED = 8 << 20;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          // A table of names would be shared by all flows, and fed by hostile ones.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private Json() {}

  /** Returns a parser whose character offsets count from the start of {@code text}. */
  public static JsonParser parser(String text) throws IOException {
    return FACTORY.createParser(text);
  }

  /** Returns JSON values indented, with numbers as they were written, or null if it is not JSON. */
  public static @Nullable String indent(String text) {
    StringWriter indented = new StringWriter();
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withObjectEmptySeparator("")
            .withArrayEmptySeparator("")
            .withRootSeparator("\n");
    DefaultPrettyPrinter layout = new DefaultPrettyPrinter(separators);
    layout.indentArraysWith(DefaultIndenter.SYSTEM_LINEFEED_INSTANCE);
    try (JsonParser in = parser(text);
        JsonGenerator out = FACTORY.createGenerator(indented).setPrettyPrinter(layout)) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token.isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
        if (indented.getBuffer().length() > MAX_INDENTED) {
          return null;
        }
      }
    } catch (IOException e) {
      return null;
    }
    return indented.toString();
  }
}
