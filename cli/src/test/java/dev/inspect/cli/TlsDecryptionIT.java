package dev.inspect.cli;

import static dev.inspect.cli.support.TlsSite.ofKind;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.TlsSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real clients and servers, and their key logs. */
class TlsDecryptionIT {
  private static final String CURL =
      "SSLKEYLOGFILE=curl.keys curl -sS --cacert cert.pem -o /dev/null ";
  private static final String URL = "https://localhost:8443/";
  private static final String OPENSSL = "openssl s_client -keylogfile openssl.keys -quiet ";
  private static final String GET = "printf 'GET /%s HTTP/1.0\\r\\n\\r\\n' | ";

  @TempDir static Path folder;
  private static TlsSite site;
  private static String plain;

  @BeforeAll
  static void serve() throws IOException {
    site = new TlsSite(folder);
    Path server = Inspect.ROOT.resolve("cli/src/test/resources/tls/server.py");
    site.start("exec /usr/bin/python3 " + server).awaitOut("serving");
    plain = site.record("two.pcap", CURL + URL + "new; " + CURL + "--tls-max 1.2 " + URL + "old");
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  private static Result read(String capture, String keys, String... more) {
    List<String> words =
        new ArrayList<>(List.of("-r", capture, "--keylog", site.file(keys), "--format", "json"));
    words.addAll(List.of(more));
    return Inspect.run(words.toArray(String[]::new)).ok();
  }

  private static void assertBodies(Result result, int count) {
    List<JsonNode> responses =
        ofKind(result.json(), "response").stream().filter(r -> r.has("decrypted")).toList();
    assertEquals(count, responses.size(), result::err);
    responses.forEach(site::assertBody);
    assertEquals("", result.err());
  }

  @Test
  void everySuiteOfAesGcmAesCbcAndChaChaGivesTheWholeBody() {
    List<String> suites =
        site
            .shell(
                "openssl ciphers -v 'kRSA:kECDHE+aRSA' | grep -E 'Enc=(AES|AESGCM|CHACHA20/POLY1305)[(]'")
            .lines()
            .stream()
            .map(line -> line.split(" ", -1)[0])
            .toList();
    assertTrue(suites.size() >= 16, suites::toString);
    List<String> runs = new ArrayList<>();
    for (String suite : suites) {
      String client = GET.formatted("") + OPENSSL + "-connect localhost:8443 ";
      runs.add(client + (suite.startsWith("TLS_") ? "-ciphersuites " : "-tls1_2 -cipher ") + suite);
      if (!suite.matches(".*(GCM|CHACHA).*")) {
        runs.add(client + "-tls1_2 -no_etm -cipher " + suite);
      }
    }
    String line =
        String.join(" -ignore_unexpected_eof >/dev/null; ", runs)
            + " -ignore_unexpected_eof >/dev/null";
    Result result = read(site.record("suites.pcap", line), "openssl.keys");
    assertBodies(result, runs.size());
    assertEquals(suites.size(), Set.copyOf(result.values("cipher")).size());
  }

  @Test
  void curlPythonNodeAndJavaAreRead() throws IOException {
    Files.writeString(
        folder.resolve("Get.java"),
        """
        class Get {
          public static void main(String[] url) throws Exception {
            new java.net.URL(url[0]).openStream().readAllBytes();
          }
        }""");
    String capture =
        site.record(
            "clients.pcap",
            """
            export SSLKEYLOGFILE=clients.keys SSL_CERT_FILE=cert.pem NODE_EXTRA_CA_CERTS=cert.pem
            curl -sS --cacert cert.pem -o /dev/null URLcurl
            curl -sS --cacert cert.pem -o /dev/null -x 127.0.0.1:3128 URLconnect
            /usr/bin/python3 -c 'import urllib.request as r; r.urlopen("URLpython").read()'
            node --tls-keylog=clients.keys -e 'require("https").get("URLnode", r => r.resume())' 2>/dev/null
            keytool -importcert -noprompt -file cert.pem -keystore trust.p12 -storepass secret
            java -XX:TieredStopAtLevel=1 -Djavax.net.ssl.trustStore=trust.p12 -Djavax.net.ssl.trustStorePassword=secret Get.java URLjava
            """
                .replace("URL", URL));
    // Java logs no keys, so only the server's log opens its connection.
    assertBodies(read(capture, "server.keys"), 5);
    Result calls = read(capture, "clients.keys", "--show", "calls").said("no key for its hello");
    assertEquals(
        List.of("GET /curl", "CONNECT localhost:8443", "GET /connect", "GET /python", "GET /node"),
        calls.values("operation").subList(0, 5));
    assertEquals("tls", calls.values("protocol").get(5));
  }

  @Test
  void retryResumptionEarlyDataKeyUpdateAndRenegotiationAreFollowed() {
    site.serve(
        "exec openssl s_server -accept 4433 -cert cert.pem -key key.pem -groups P-256 -early_data"
            + " -client_renegotiation >heard",
        4433);
    String capture =
        site.record(
            "turns.pcap",
            """
            say() { echo $1; until grep -q $1 heard; do sleep 0.02; done; }
            client() { openssl s_client -keylogfile turns.keys -connect localhost:4433 "$@" >said 2>&1; }
            order() { echo $1; until grep -q $2 said; do sleep 0.02; done; }
            echo early >early
            { say one; order K KEYUPDATE; say two; until [ -s session ]; do sleep 0.02; done; } | client -sess_out session
            say three | client -sess_in session -early_data early -groups P-256
            { say four; order R RENEGOTIATING; say five; } | client -tls1_2 -sess_out old
            say six | client -tls1_2 -sess_in old
            """);
    Result result = read(capture, "turns.keys");
    assertEquals(List.of("true"), result.values("retry"));
    assertEquals(
        "one\ntwo\nearly\nthree\nfour\nfive\nsix\n",
        String.join("", result.values("payload_text")));
    assertEquals("", result.err());
  }

  @Test
  void plaintextFollowsStartTlsInStreamsAndTheirFiles() throws IOException {
    String capture =
        site.record(
            "mail.pcap",
            "echo QUIT | " + OPENSSL + "-starttls smtp -name me -connect localhost:2525");
    List<String> turns =
        read(capture, "openssl.keys", "--plaintext", "--side", "client").json().stream()
            .map(
                r ->
                    r.get("offset")
                        + " "
                        + r.get("payload_text").asText().strip()
                        + " "
                        + r.has("decrypted"))
            .toList();
    assertEquals(List.of("0 EHLO me false", "9 STARTTLS false", "19 QUIT true"), turns);

    read(
        plain,
        "curl.keys",
        "--plaintext",
        "--save-streams",
        site.file("streams"),
        "-q",
        "--grep",
        "GET /old");
    assertEquals(2, site.shell("ls streams").lines().size());
    site.assertBody(site.shell("tail -c 100000 streams/$(ls -S streams | head -1)").bytes());
  }

  @Test
  void aWrongKeyAndACutHandshakeGiveTheirReasonsAndNoText() {
    site.shell("sed -E 's/[0-9a-f]{8}$/00000000/' curl.keys >wrong.keys");
    Result wrong = read(plain, "wrong.keys").said("2 connections not decrypted", "is wrong");
    assertEquals(List.of("wrong_key", "wrong_key"), wrong.values("reason"));
    assertEquals(Set.of("message", "error"), Set.copyOf(wrong.values("type")));

    site.shell(
        "tshark -r two.pcap -Y '!(tls.handshake.type == 2)' -w holed.pcap; editcap -s 120 two.pcap short.pcap");
    site.shell("tshark -r two.pcap -Y 'tcp.seq > 3000 || tcp.ack > 3000' -w late.pcap");
    for (String[] cut :
        new String[][] {{"holed", "gap"}, {"short", "gap"}, {"late", "handshake_missed"}}) {
      Result result = read(site.file(cut[0] + ".pcap"), "curl.keys");
      assertEquals(List.of(cut[1], cut[1]), result.values("reason"), cut[0]);
      assertFalse(result.values("type").contains("data"), cut[0]);
    }
  }

  @Test
  void embeddedKeysAreThoseOfTheSavedFlowsAndOpenInTshark() {
    String saved = site.file("saved.pcapng");
    String port = read(plain, "curl.keys", "--show", "calls").values("sport").get(0);
    read(plain, "server.keys", "--tcp", port, "-q", "-w", saved, "--embed-keys")
        .said("1 connection saved with keys");
    assertEquals(List.of("/new"), targets(saved));
    assertEquals(
        List.of("1"),
        site.shell(
                "grep -aoE '_(SECRET|SECRET_0|RANDOM) [0-9a-f]{64}' saved.pcapng | cut -d' ' -f2 | sort -u | wc -l")
            .lines());
    assertBodies(Inspect.run("-r", saved, "--show", "messages", "--format", "json"), 1);

    Inspect.run("-r", saved, "-q", "-w", site.file("bare.pcapng")).ok();
    assertEquals(List.of(), targets(site.file("bare.pcapng")));
  }

  private static List<String> targets(String capture) {
    return site.shell(
            "tshark -d tcp.port==8443,tls -Y http.request -T fields -e http.request.uri -r "
                + capture)
        .lines();
  }

  @Test
  void aLiveCaptureFollowsALogThatAppearsAfterThePackets() {
    String saved = site.file("live.pcapng");
    Child live =
        site.net.listen(
            "-i",
            "lo",
            "--show",
            "calls",
            "--keylog",
            site.file("late.keys"),
            "-w",
            saved,
            "--embed-keys");
    site.shell(CURL.replace("curl.keys", "soon.keys") + URL + "late; mv soon.keys late.keys");
    live.awaitOut("GET /late  ok: 200").stop().ok();
    assertEquals(List.of("/late"), targets(saved));
  }

  @Test
  void theProxyDecryptsWhatItRelays() {
    Child proxy =
        site.serve(
            "exec "
                + Inspect.LAUNCHER
                + " proxy 9443 --to 127.0.0.1:8443 --keylog server.keys --show messages --format json",
            9443);
    site.shell(CURL + "https://127.0.0.1:9443/relayed");
    proxy.awaitOut("\"status\":200");
    site.assertBody(ofKind(proxy.stop().ok().json(), "response").get(0));
  }

  @Test
  void aCertificateAndARefusalOfItAreShown() {
    String capture =
        site.record("refused.pcap", "! " + CURL.replace("--cacert cert.pem", "") + URL + "; true");
    JsonNode certificate = ofKind(read(capture, "server.keys").json(), "certificate").get(0);
    assertEquals("[\"localhost\",\"127.0.0.1\"]", certificate.get("names").toString());
    assertEquals("CN=web.test", certificate.get("issuer").asText());
    String end =
        site.shell(
                "date -ud \"$(openssl x509 -in cert.pem -noout -enddate | cut -d= -f2)\" +%FT%TZ")
            .out();
    assertEquals(end.strip(), certificate.get("not_after").asText());
    Result calls = read(capture, "server.keys", "--show", "calls");
    assertEquals(List.of("failed"), calls.values("outcome"));
    assertEquals(List.of("unknown_ca"), calls.values("description"));
  }

  private static List<String> findings(String capture) {
    return read(capture, "server.keys", "--problems").json().stream()
        .flatMap(flow -> flow.get("findings").findParents("code").stream())
        .map(finding -> finding.get("code").asText() + ": " + finding.get("text").asText())
        .toList();
  }

  @Test
  void findingsSeeInsideAndNameTheCertificate() {
    assertEquals(List.of(), findings(plain));
    String capture =
        site.record(
            "troubles.pcap",
            """
            if openssl s_client -connect localhost:8443 -servername other.test -verify_return_error </dev/null; then false; fi
            if CURL URLcut; then false; fi
            if CURL -m 1 URLstuck; then false; fi
            """
                .replace("CURL", CURL)
                .replaceAll("\\bURL", URL));
    List<String> found = findings(capture);
    assertEquals(3, found.size(), found::toString);
    assertTrue(
        found
            .get(0)
            .matches(
                "tls_failed: .*unknown_ca.*for \"localhost 127.0.0.1\", self-signed, and valid from .*does not name \"other.test\".*"),
        found.get(0));
    assertTrue(found.get(1).matches("cut_short: .*GET /cut.*"), found.get(1));
    assertTrue(found.get(2).matches("no_response: .*GET /stuck.*"), found.get(2));
  }

  @Test
  void keysAreNeverPrinted() throws IOException {
    String shown = read(plain, "curl.keys", "--show-secrets").out();
    for (String line : Files.readAllLines(folder.resolve("curl.keys"))) {
      assertFalse(shown.contains(line.substring(line.length() - 16)));
    }
  }

  @Test
  void mistakesGetTheirCure() {
    Inspect.run("-r", plain, "--keylog", site.file("key.pem"))
        .failed(1, "a private key, not a key log");
    Inspect.run("-r", plain, "--keylog", site.file("absent")).failed(1, "check the path");
    Inspect.run("-r", plain, "--embed-keys").failed(2, "needs --write");
    Inspect.run("-r", plain, "--embed-keys", "-w", site.file("x.pcap")).failed(2, ".pcapng");
    Inspect.run("-r", plain, "--plaintext").ok().said("2 connections not decrypted");
    read(plain, "body").said("0 keys in", "not understood");
  }

  @Test
  void aRunWithoutKeysLoadsNoneOfThis() {
    String loaded = "INSPECT_JAVA_OPTIONS=-Xlog:class+load ./inspect -r " + plain;
    String decrypting =
        "decoder.crypto|javax.crypto|KeyLog|SecretTable|TlsDecryptor|KeyWait|KeyEmbedder|QuicSession";
    assertEquals("0\n", Inspect.shell(loaded + " | grep -cE 'Keyring|" + decrypting + "'").out());
    assertEquals(
        "0\n", Inspect.shell(loaded + " --show calls | grep -cE '" + decrypting + "'").out());
    Inspect.shell(loaded + " --keylog " + site.file("curl.keys") + " | grep -c decoder.crypto")
        .ok();
  }
}
