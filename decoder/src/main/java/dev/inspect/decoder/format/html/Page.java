package dev.inspect.decoder.format.html;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Buffer;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringReader;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Puts the data, the styles and the scripts into the page's template. Its content security policy
 * names them by their hashes, and allows nothing else.
 */
final class Page {
  /** A page of one file has one module, so these are joined, each after those that it imports. */
  private static final List<String> SCRIPTS =
      List.of(
          "text.js",
          "table.js",
          "charts.js",
          "message.js",
          "ladder.js",
          "dialogs.js",
          "lists.js",
          "overview.js",
          "main.js");

  private static final Pattern LINKAGE = Pattern.compile("(?m)^(import .*\\n|export )");
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  /** With this in place of every "less than", nothing in the data can end its element. */
  private static final byte[] LESS_THAN = "\\u003c".getBytes(US_ASCII);

  private Page() {}

  /** How many bytes longer some of the data becomes in the page. */
  static long growth(byte[] data, int at, int end) {
    long count = 0;
    for (int i = at; i < end; i++) {
      count += data[i] == '<' ? 1 : 0;
    }
    return count * (LESS_THAN.length - 1);
  }

  static void write(Buffer data, OutputStream to) throws IOException {
    String library = library();
    String style = resource(library + "dist/uPlot.min.css") + "\n" + resource("report.css");
    String charts =
        "/*\n"
            + resource(library + "LICENSE")
            + "\n*/\n"
            + resource(library + "dist/uPlot.iife.min.js");
    StringBuilder own = new StringBuilder();
    for (String name : SCRIPTS) {
      own.append(resource(name));
    }
    String script = LINKAGE.matcher(own).replaceAll("");
    Map<String, String> slots =
        Map.of(
            "style",
            style,
            "charts",
            charts,
            "script",
            script,
            "styleHash",
            hash(style),
            "chartsHash",
            hash(charts),
            "scriptHash",
            hash(script));

    OutputStream out = new BufferedOutputStream(to, 1 << 16);
    String template = resource("report.html");
    int done = 0;
    for (Matcher slot = SLOT.matcher(template); slot.find(); done = slot.end()) {
      out.write(template.substring(done, slot.start()).getBytes(UTF_8));
      if (slot.group(1).equals("data")) {
        embed(data, out);
      } else {
        out.write(requireNonNull(slots.get(slot.group(1))).getBytes(UTF_8));
      }
    }
    out.write(template.substring(done).getBytes(UTF_8));
    out.flush();
  }

  private static void embed(Buffer data, OutputStream out) throws IOException {
    int done = 0;
    for (int next;
        (next = Scan.indexOf(data.array(), done, data.size(), '<')) >= 0;
        done = next + 1) {
      out.write(data.array(), done, next - done);
      out.write(LESS_THAN);
    }
    out.write(data.array(), done, data.size() - done);
  }

  /** The chart library's folder, which has its version in its name. */
  private static String library() throws IOException {
    Properties facts = new Properties();
    facts.load(new StringReader(resource("/META-INF/maven/org.webjars.npm/uplot/pom.properties")));
    return "/META-INF/resources/webjars/uplot/" + facts.getProperty("version") + "/";
  }

  /** A browser hashes an element's text after it has made every line end a line feed. */
  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  private static String hash(String text) {
    try {
      return Base64.getEncoder()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
