package dev.inspect.cli;

import static dev.inspect.cli.support.TlsSite.ofKind;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.TlsSite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** ngtcp2's client and server, which send with segmentation offload, and the client's key log. */
class QuicDecryptionIT {
  private static final String ONLY = "--ciphers NORMAL:-VERS-ALL:+VERS-TLS1.3:-CIPHER-ALL:+";
  private static final String LATER = " --delay-stream=200ms";
  private static final String RESUME = "--session-file session --tp-file parameters";

  /** The port and the options of each connection. The second server sends a Retry, and trailers. */
  private static final List<String> RUNS =
      List.of(
          "4433 -n 3",
          "4434",
          "4433 " + ONLY + "CHACHA20-POLY1305",
          "4433 " + ONLY + "AES-256-GCM",
          "4433 --key-update=50ms" + LATER,
          "4433 --change-local-addr=50ms" + LATER,
          "4433 --change-local-addr=50ms --nat-rebinding" + LATER,
          "4433 --scid ''",
          "4433 " + RESUME,
          "4433 " + RESUME,
          "4433 -m POST -d body");

  @TempDir static Path folder;
  private static TlsSite site;
  private static String capture;

  @BeforeAll
  static void record() throws IOException {
    site = new TlsSite(folder);
    site.serve("exec gtlsserver -q -d . 127.0.0.1 4433 key.pem cert.pem", 4433);
    site.serve("exec gtlsserver -q -d . -V --send-trailers 127.0.0.1 4434 key.pem cert.pem", 4434);
    StringBuilder script = new StringBuilder("export SSLKEYLOGFILE=keys");
    for (String run : RUNS) {
      script.append(
          "; gtlsclient -q --exit-on-all-streams-close 127.0.0.1 "
              + run
              + " https://localhost/body");
    }
    capture = site.record("quic.pcap", script.toString());
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  private static Result read(String... more) {
    List<String> words = new ArrayList<>(List.of("-r", capture, "--format", "json"));
    words.addAll(List.of(more));
    return Inspect.run(words.toArray(String[]::new)).ok();
  }

  @Test
  void everyBodyIsWhole() {
    Result result = read("--keylog", site.file("keys"));
    List<JsonNode> responses = ofKind(result.json(), "response");
    assertEquals(RUNS.size() + 2, responses.size());
    responses.forEach(site::assertBody);
    List<JsonNode> requests = ofKind(result.json(), "request");
    site.assertBody(requests.get(requests.size() - 1));
    assertEquals(Set.of("/body"), Set.copyOf(result.values("target")));
    assertEquals(Set.of("localhost"), Set.copyOf(result.values("host")));
    assertEquals(Set.of("0x1301", "0x1302", "0x1303"), Set.copyOf(result.values("cipher")));
    assertTrue(responses.get(3).has("trailers"));
    assertEquals(1, ofKind(result.json(), "retry").size());
    assertEquals(Set.of("H3_NO_ERROR"), Set.copyOf(result.values("error")));
    assertEquals("", result.err());
  }

  @Test
  void callsAreThoseOfHttpAlone() {
    Result calls = read("--keylog", site.file("keys"), "--show", "calls");
    assertEquals(Collections.nCopies(RUNS.size() + 2, "http3"), calls.values("protocol"));
    assertEquals(Set.of("ok"), Set.copyOf(calls.values("outcome")));
  }

  @Test
  void withoutKeysThereAreHellosAndNamedPackets() {
    Result messages = read("--show", "messages", "--udp", "4434");
    assertEquals(
        List.of("client_hello", "retry", "client_hello", "server_hello"), messages.values("kind"));
    List<String> packets = Inspect.run("-r", capture, "--udp", "4434").ok().lines();
    assertTrue(packets.get(0).endsWith("QUIC Initial"), packets.get(0));
    assertEquals(List.of(), packets.stream().filter(line -> !line.contains(" QUIC ")).toList());
    assertTrue(packets.get(packets.size() - 1).endsWith("QUIC 1-RTT"));
    assertEquals(
        "0\n",
        Inspect.shell(
                "INSPECT_JAVA_OPTIONS=-Xlog:class+load ./inspect -r "
                    + capture
                    + " | grep -cE 'decoder.crypto|javax.crypto'")
            .out());
  }

  @Test
  void aWrongKeyAndAMissedHandshakeGiveTheirReasons() {
    site.shell(
        "sed -E 's/[0-9a-f]{8}$/00000000/' keys >wrong; tshark -r quic.pcap -Y 'udp.port == 4434 && !(quic.long.packet_type == 0 && udp.dstport == 4434)' -w late.pcap");
    assertEquals(
        List.of("wrong_key"),
        read("--keylog", site.file("wrong"), "--udp", "4434").values("reason"));
    Result late =
        Inspect.run(
            "-r", site.file("late.pcap"), "--keylog", site.file("keys"), "--format", "json");
    assertEquals(List.of("handshake_missed"), late.values("reason"));
  }

  @Test
  void embeddedKeysOpenInTsharkAndPlaintextIsSaved() {
    read(
        "--keylog",
        site.file("keys"),
        "--udp",
        "4434",
        "--embed-keys",
        "-q",
        "-w",
        site.file("saved.pcapng"));
    assertFalse(site.shell("tshark -r saved.pcapng -Y http3").lines().isEmpty());
    Inspect.run(
            "-r",
            site.file("saved.pcapng"),
            "--plaintext",
            "--save-streams",
            site.file("streams"),
            "-q")
        .ok();
    String largest = site.shell("stat -c %s streams/* | sort -n | tail -1").out().strip();
    // The body, and the frames around it.
    assertEquals(100, Long.parseLong(largest) / 1000);
  }
}
