package dev.inspect.relay.tunnel;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.CaptureException;
import dev.inspect.relay.net.Loop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFolderTest {
  @Test
  void namesTheFileThatIsWrong(@TempDir Path keys, @TempDir Path other) throws IOException {
    Loop.configureNetty();
    KeyMaker.create(keys);
    KeyMaker.create(other);
    String key = Files.readString(keys.resolve("agent.key"));
    String[][] cases = {
      {"agent.key", Files.readString(other.resolve("agent.key")), "agent.key does not belong"},
      {"agent.key", key.substring(0, 60), "agent.key is damaged"},
      {"agent.key", key.replace("PRIVATE", "ENCRYPTED PRIVATE"), "openssl pkey"},
      {"agent.pem", "", "agent.pem has no BEGIN CERTIFICATE"},
      {"agent.pem", key.replace("PRIVATE KEY", "CERTIFICATE"), "agent.pem is damaged"},
      {"ca.pem", Files.readString(other.resolve("ca.pem")), "not signed by ca.pem"}
    };
    for (String[] wrong : cases) {
      Path file = keys.resolve(wrong[0]);
      String good = Files.readString(file);
      Files.writeString(file, wrong[1]);
      String message =
          assertThrows(CaptureException.class, () -> KeyFolder.open(keys, TunnelRole.AGENT))
              .getMessage();
      assertTrue(message.contains(wrong[2]), message);
      Files.writeString(file, good);
    }
    assertTrue(KeyFolder.open(keys, TunnelRole.AGENT).isClient());
  }

  @Property(seed = "1", tries = 100)
  void aBlockSurvivesEditorsAndClipboards(@ForAll byte[] content, @ForAll boolean wide) {
    String body = Base64.getMimeEncoder(8, new byte[] {'\n'}).encodeToString(content);
    String pem =
        "\uFEFFa note\n-----BEGIN PRIVATE KEY-----\n" + body + "\n-----END PRIVATE KEY-----";
    for (String lineEnd : new String[] {"\n", "\r\n", " ", "\n\t", "\\n", "\u00a0\r"}) {
      byte[] file = pem.replace("\n", lineEnd).getBytes(wide ? UTF_16 : UTF_8);
      assertArrayEquals(content, Pem.blocks(file, "PRIVATE KEY").get(0));
    }
  }
}
