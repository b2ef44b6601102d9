package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real programs fail across a router, and a live capture on the client says why. */
class FailuresIT {
  @ParameterizedTest
  @CsvSource({
    "short-body, 4, cut_short",
    "tls-untrusted, 6, tls_failed",
    "dns-dropped, 6, dns_unanswered",
    "other-address, 4, reply_from_other_address",
  })
  void aFindingIsAnnouncedAndCounted(String scene, String version, String code) {
    try (Namespace client = new Namespace()) {
      Child inspect = client.listen("-i", "any", "--problems", "--format", "json");
      client
          .shell(
              "unshare --pid --fork --kill-child --mount-proc python3 -B "
                  + Inspect.sample("failures/scenes.py")
                  + " "
                  + scene
                  + " "
                  + version)
          .ok();
      Result result = inspect.awaitOut(code).stop().ok();
      assertEquals(Set.of(code), Set.copyOf(result.values("code")), result.out());
      assertTrue(result.err().endsWith(" " + code + "\n"), result.err());
    }
  }
}
