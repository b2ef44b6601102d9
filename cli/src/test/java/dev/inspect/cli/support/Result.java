package dev.inspect.cli.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;

/** What a finished process left. */
public final class Result {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  private final int exit;
  private final byte[] bytes;
  private final String err;

  Result(int exit, byte[] bytes, String err) {
    this.exit = exit;
    this.bytes = bytes;
    this.err = err;
  }

  public int exit() {
    return exit;
  }

  public byte[] bytes() {
    return bytes;
  }

  public String out() {
    return new String(bytes, UTF_8);
  }

  public String err() {
    return err;
  }

  public List<String> lines() {
    return out().lines().toList();
  }

  public Result ok() {
    assertEquals(0, exit, () -> err + out());
    return this;
  }

  /** Asserts the exit code, and that stderr is one line that holds each of the phrases. */
  public Result failed(int code, String... phrases) {
    assertEquals(code, exit, err);
    assertEquals(1, err.lines().count(), err);
    return said(phrases);
  }

  /** Asserts that stderr holds each of the phrases. */
  public Result said(String... phrases) {
    for (String phrase : phrases) {
      assertTrue(err.contains(phrase), () -> "no \"" + phrase + "\" in: " + err);
    }
    return this;
  }

  /** Stdout as JSON Lines. */
  public List<JsonNode> json() {
    List<JsonNode> records = new ArrayList<>();
    for (String line : lines()) {
      try {
        records.add(JSON.readTree(line));
      } catch (JsonProcessingException e) {
        throw new AssertionError("not JSON: " + line, e);
      }
    }
    return records;
  }

  /** One key of every JSON record that has it, as text. */
  public List<String> values(String key) {
    return json().stream().filter(r -> r.has(key)).map(r -> r.get(key).asText()).toList();
  }
}
