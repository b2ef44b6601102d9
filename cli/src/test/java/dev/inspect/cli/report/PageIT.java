package dev.inspect.cli.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.TlsSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pages of real traffic, driven in Chromium by scripts/web/drive-page.js. */
class PageIT {
  /**
   * Answers each request with itself: in a header, as the reason, and as a body that is cut short.
   */
  private static final String MIRROR =
      """
      import socket
      server = socket.create_server(("127.0.0.1", 8080))
      print("serving")
      while True:
          client, _ = server.accept()
          request = client.recv(9999)
          target = request.split(b" ")[1]
          client.sendall(b"HTTP/1.1 500 %s\\r\\nLocation: %s\\r\\nContent-Length: 9999\\r\\n\\r\\n%s" % (target, target, request))
          client.close()
      """;

  /** Markup, a link, an end to the data's element, a slot of the template, and a bidi override. */
  private static final String HOSTILE =
      """
      import socket
      markup = "</script><!--<img/src=http://127.0.0.1:8080/x/onerror=alert(1)><a/href=//a.test>{{script}}\\u202e"
      client = socket.create_connection(("127.0.0.1", 8080))
      head = f"POST /{markup} HTTP/1.1\\r\\nX-{markup[:20]}: header{markup}\\r\\nAuthorization: Bearer hunter2\\r\\n"
      body = f"body{markup}".encode()
      client.sendall(f"{head}Content-Length: {len(body)}\\r\\n\\r\\n".encode() + body)
      while client.recv(9999): pass
      """;

  @TempDir Path folder;

  private Path save(String name, Result result) throws IOException {
    return Files.write(folder.resolve(name + ".html"), result.bytes());
  }

  private static Result page(String arguments) {
    return Inspect.shell("./inspect --format html " + arguments);
  }

  @Test
  void thePagesWorkInABrowser() throws IOException {
    try (Namespace net = new Namespace()) {
      net.python(MIRROR).awaitOut("serving");
      Child capture = net.listen("-i", "lo", "--format", "html");
      net.python(HOSTILE).finish().ok();
      save("hostile", capture.signal("INT").finish().ok());
      save("failing", page("samples/{retransmissions,capture-gap,refused,http}.pcap").ok());
      save("healthy", page("samples/failures/ok-kept-alive.client.pcap.gz").ok());
      save("empty", page("samples/http.pcap --tcp 1").ok());
      Result damaged =
          Inspect.shell("head -c 1500 samples/http.pcap | ./inspect -r - --format html");
      assertEquals(1, damaged.exit());
      save("damaged", damaged);

      assertEquals(
          List.of("failing", "hostile", "healthy", "empty", "damaged"),
          net.shell("node scripts/web/drive-page.js " + folder).ok().lines());
    }
  }

  @Test
  void aCommandsPageHasItsDecryptedCallsAndShowsSecretsOnlyWhenAsked() throws IOException {
    try (TlsSite site = new TlsSite(folder)) {
      site.start(
              "exec /usr/bin/python3 "
                  + Inspect.ROOT.resolve("cli/src/test/resources/tls/server.py"))
          .awaitOut("serving");
      String run =
          Inspect.LAUNCHER
              + " run --format html %s -- curl -s --cacert cert.pem -o /dev/null https://localhost:8443/?token=hunter2";
      String masked = site.shell(run.formatted("")).out();
      assertTrue(masked.contains("GET /?token=***") && !masked.contains("hunter2"));
      assertTrue(
          site.shell(run.formatted("--proxy --show-secrets"))
              .out()
              .contains("GET /?token=hunter2"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--show top,views of its own",
    "--limit 1,use --count",
    "--fields src,layout of its own",
    "--side client,both sides"
  })
  void whatDoesNotFitIsRefused(String options, String message) {
    page("samples/http.pcap " + options).failed(2, message);
  }

  @Test
  void aTerminalGetsAdviceAndNoPage() {
    Result result =
        Inspect.shell("script -qec './inspect samples/http.pcap --format html' /dev/null");
    assertEquals(2, result.exit());
    assertTrue(result.out().contains("add > report.html") && !result.out().contains("<html"));
  }

  @Test
  void otherFormatsLoadNoneOfIt() {
    String log =
        "INSPECT_JAVA_OPTIONS=-Xlog:class+load:stderr ./inspect samples/http.pcap --show calls --format ";
    Pattern ours =
        Pattern.compile(
            "format\\.(html|har|redact)|options\\.(Reports|PageOutput)|MonitorTee|ConnectionSetup");
    assertTrue(ours.matcher(Inspect.shell(log + "har").ok().err()).find());
    assertEquals(
        List.of(),
        Inspect.shell(log + "json").ok().err().lines().filter(ours.asPredicate()).toList());
  }
}
