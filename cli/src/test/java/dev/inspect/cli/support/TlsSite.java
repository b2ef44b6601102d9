package dev.inspect.cli.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** A folder with a certificate for localhost and a random body to serve, and a namespace. */
public final class TlsSite implements AutoCloseable {
  public final Namespace net = new Namespace();
  public final Path folder;
  private final byte[] body = new byte[100_000];

  public TlsSite(Path folder) throws IOException {
    this.folder = folder;
    new Random(1).nextBytes(body);
    Files.write(folder.resolve("body"), body);
    shell(
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=web.test -days 2 -keyout key.pem -out cert.pem"
            + " -addext subjectAltName=DNS:localhost,IP:127.0.0.1");
  }

  public String file(String name) {
    return folder.resolve(name).toString();
  }

  public Child start(String line) {
    return net.start("cd " + folder + "; unset https_proxy HTTPS_PROXY no_proxy NO_PROXY; " + line);
  }

  public Result shell(String line) {
    return start(line).finish().ok();
  }

  /** Starts a server, and waits for its TCP or UDP port. */
  public Child serve(String line, int port) {
    Child server = start(line);
    shell("until ss -Hlntu sport = :%d | grep -q .; do sleep 0.02; done".formatted(port));
    return server;
  }

  /** Returns the capture of what a bash line does. */
  public String record(String name, String line) {
    Child capture = net.listen("-i", "lo", "-q", "-w", file(name));
    shell("set -e; " + line);
    capture.stop().ok().said(" 0 dropped");
    return file(name);
  }

  /** Asserts that a message holds the whole body, and was decrypted. */
  public void assertBody(JsonNode message) {
    assertBody(HexFormat.of().parseHex(message.path("payload_hex").asText()));
    assertTrue(message.path("decrypted").asBoolean());
  }

  public void assertBody(byte[] bytes) {
    assertEquals(hash(body), hash(bytes));
  }

  private static String hash(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  public static List<JsonNode> ofKind(List<JsonNode> records, String kind) {
    return records.stream().filter(record -> record.path("kind").asText().equals(kind)).toList();
  }

  @Override
  public void close() {
    net.close();
  }
}
