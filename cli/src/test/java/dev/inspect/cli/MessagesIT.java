package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessagesIT {

  /** A stale checkout is built by its first run, which says so on stderr. */
  @BeforeAll
  static void build() {
    Inspect.run("--version").ok();
  }

  private static Result messages(String sample, String options) {
    return Inspect.shell("./inspect --show messages -r samples/" + sample + ".pcap " + options);
  }

  @Test
  void thePacketViewSumsUpDnsAndLoadsNoCodec(@TempDir Path folder) throws IOException {
    Path log = folder.resolve("classes");
    String run =
        "INSPECT_JAVA_OPTIONS=-Xlog:class+load:file=" + log + " ./inspect -r samples/dns.pcap";
    assertTrue(Inspect.shell(run).ok().out().contains("DNS response A missing.test: NXDOMAIN"));
    String loaded = Files.readString(log);
    assertTrue(loaded.contains("protocol.dns.Dns"));
    for (String library :
        List.of(
            "io.netty",
            "org.xbill",
            "com.google.protobuf",
            "com.fasterxml",
            "org.brotli",
            "org.bson",
            "com.github.luben")) {
      assertFalse(loaded.contains(library), library);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"dns", "grpc", "websocket", "mongodb"})
  void theCodecsAreSilentOnJava25(String sample) {
    List<String> homes = Inspect.shell("ls -d /usr/lib/jvm/*-25-*").lines();
    assumeFalse(homes.isEmpty(), "Java 25 is not installed");
    Result result =
        Inspect.shell(
                "JAVA_HOME="
                    + homes.get(0)
                    + " ./inspect --show messages -vA -r samples/"
                    + sample
                    + ".pcap")
            .ok();
    assertEquals("", result.err());
    assertEquals(messages(sample, "-vA").out(), result.out());
  }

  @ParameterizedTest
  @CsvSource({
    "http-features, t0ken",
    "http-features, s3cret",
    "http2, t0ken",
    "redis, s3cret",
    "nats, s3cret"
  })
  void secretsNeedAskingFor(String sample, String secret) {
    assertFalse(messages(sample, "-vAX").ok().out().contains(secret));
    assertFalse(messages(sample, "--format csv").ok().out().contains(secret));
    assertTrue(messages(sample, "-vA --show-secrets").ok().out().contains(secret));
  }

  @Test
  void grepSearchesInflatedBodiesAndHeaders() {
    assertEquals(
        List.of("200 OK (GET /gzip)"),
        messages("http-features", "--format json --grep 'adm[i]n'").ok().values("summary"));
    assertEquals(
        List.of("POST /rpc"),
        messages("http-features", "--format json --grep 'Expect: 100'").ok().values("summary"));
  }

  @Test
  void rawGivesEachBodyOnce() {
    String bodies = messages("http-features", "--format raw").ok().out();
    assertTrue(bodies.contains("1.50}Hello Worldevent: tick\ndata: 1\n\n"), bodies);
    assertEquals(2, bodies.split("\"method\":\"add\"", -1).length);
  }

  @Test
  void asOverridesRecognition() {
    assertEquals(
        Set.of("data"),
        Set.copyOf(messages("http", "--format json --as 8080=data").ok().values("type")));
    assertEquals(
        Set.of("frame"),
        Set.copyOf(messages("http", "--format json --as 8000-8999=lines").ok().values("protocol")));
  }

  @Test
  void wrongOptionsGetOneLine() {
    messages("http", "--as 80=gopher").failed(2, "--as: 'gopher' is not a protocol", "redis");
    messages("http", "--max-body 1").failed(2, "1kB to 128MiB");
    Inspect.run("-r", Inspect.sample("http.pcap"), "--show", "streams", "--as", "80=http")
        .failed(2, "--show messages");
  }

  /** The server never ends its responses, so only showing them early can pass. */
  @ParameterizedTest
  @ValueSource(strings = {"text/event-stream", "application/json"})
  void aLongLivedResponseIsShownWhileItLasts(String type) throws IOException {
    String script =
        """
        import socket, sys
        listener = socket.create_server(("127.0.0.1", 3000))
        client = socket.create_connection(("127.0.0.1", 3000))
        server = listener.accept()[0]
        client.sendall(b"GET /changes HTTP/1.1\\r\\n\\r\\n")
        server.sendall(b"HTTP/1.1 200 OK\\r\\nContent-Type: TYPE\\r\\nTransfer-Encoding: chunked\\r\\n\\r\\n")
        sys.stdin.readline()
        server.sendall(b"b\\r\\ndata: one\\n\\n\\r\\n")
        sys.stdin.readline()
        """;
    try (Namespace namespace = new Namespace()) {
      Child inspect = namespace.listen("-i", "lo", "--show", "messages");
      Child talker = namespace.python(script.replace("TYPE", type));
      inspect.awaitOut("200 OK (GET /changes)");
      talker.stdin().write('\n');
      talker.stdin().flush();
      inspect.awaitOut("data: one");
      assertTrue(inspect.stop().ok().out().contains("end of body, 11 B"));
    }
  }

  @Test
  void manyParallelHttp2StreamsAreAllPaired(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("file"), "x".repeat(40_000));
    try (Namespace namespace = new Namespace()) {
      namespace.start("exec nghttpd --no-tls -a 127.0.0.1 -d " + folder + " 8080");
      namespace.shell("until ss -Hltn | grep -q :8080; do sleep 0.02; done").ok();
      Child inspect =
          namespace.listen(
              "-i", "lo", "--show", "messages", "--fields", "kind,target,status,body_len,notes");
      namespace.shell("h2load -n 200 -c 2 -m 20 http://127.0.0.1:8080/file").ok();
      inspect.awaitOut(
          out -> out.lines().filter(line -> line.startsWith("response")).count() == 200);
      assertEquals(
          200,
          inspect.stop().ok().lines().stream()
              .filter("response\t/file\t200\t40000\t"::equals)
              .count());
    }
  }

  @Test
  void aPipelinedRedisLoadIsAllPaired() {
    try (Namespace namespace = new Namespace()) {
      namespace
          .start("exec redis-server --bind 127.0.0.1 --port 7000 --save ''")
          .awaitOut("Ready to accept");
      Child inspect =
          namespace.listen("-i", "lo", "--show", "messages", "--fields", "kind,command,body_len");
      namespace.shell("redis-benchmark -p 7000 -t set,get -n 1000 -c 4 -P 10 -d 3000 -q").ok();
      inspect.awaitOut(out -> out.lines().filter("reply\tGET\t3000"::equals).count() >= 1000);
      List<String> lines = inspect.stop().ok().lines();
      assertEquals(
          lines.stream().filter(line -> line.startsWith("command\tSET")).count(),
          lines.stream().filter("reply\tSET\t2"::equals).count());
    }
  }
}
