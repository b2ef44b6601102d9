package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What real servers say to each other. */
class ServerLinksIT {
  private static Child watch(Namespace namespace) {
    return namespace.listen("-i", "lo", "--show", "messages", "--fields", "type,protocol,summary");
  }

  private static void assertAllRead(Child inspect, String... phrases) {
    for (String phrase : phrases) {
      inspect.awaitOut(phrase);
    }
    List<String> lines = inspect.stop().ok().lines();
    assertEquals(
        List.of(),
        lines.stream().filter(line -> line.matches("(error|data)\t.*|.*s3cret.*")).toList());
  }

  @Test
  void redisReplicasSentinelsAndClusters(@TempDir Path folder) {
    try (Namespace namespace = new Namespace()) {
      Child inspect = watch(namespace);
      String server = "cd " + folder + " && exec redis-server --save '' --port ";
      namespace
          .start(server + "7001 --requirepass s3cret --repl-diskless-sync-delay 0")
          .awaitOut("Ready");
      namespace.start(server + "7002 --masterauth s3cret --replicaof 127.0.0.1 7001");
      for (int port : List.of(7003, 7004)) {
        namespace
            .start(server + port + " --cluster-enabled yes --cluster-config-file " + port)
            .awaitOut("Ready");
      }
      namespace.start(
          ("cd %s && printf 'sentinel monitor m 127.0.0.1 7001 1\\nsentinel auth-pass m s3cret\\n' >s"
                  + " && exec redis-server s --sentinel")
              .formatted(folder));
      namespace.shell("redis-cli -p 7003 cluster meet 127.0.0.1 7004").ok();
      inspect.awaitOut("snapshot");
      namespace.shell("REDISCLI_AUTH=s3cret redis-cli -p 7001 config get requirepass").ok();
      assertAllRead(
          inspect,
          "REPLCONF ACK",
          "cluster MEET",
          "cluster PONG",
          "PUBLISH __sentinel__:hello",
          "\"***\"] (CONFIG)");
    }
  }

  @Test
  void natsRoutesGatewaysAndLeafNodes(@TempDir Path folder) throws IOException {
    String gateway =
        "gateway {name: %s, port: %d, gateways: [{name: %s, url: \"nats://127.0.0.1:%d\"}]}\n";
    List<String> configurations =
        List.of(
            "cluster {name: A, port: 6001}\nleafnodes {port: 6005}\n"
                + gateway.formatted("A", 6003, "B", 6004),
            "cluster {name: A, port: 6002, routes: [\"nats://127.0.0.1:6001\"]}\n"
                + gateway.formatted("A", 6006, "B", 6004),
            gateway.formatted("B", 6004, "A", 6003),
            "leafnodes {remotes: [{url: \"nats://127.0.0.1:6005\"}]}\n");
    try (Namespace namespace = new Namespace()) {
      Child inspect = watch(namespace);
      for (int i = 0; i < configurations.size(); i++) {
        Path file =
            Files.writeString(
                folder.resolve("server" + i),
                configurations.get(i) + "accounts {SYS: {}}\nsystem_account: SYS\n");
        namespace
            .start("exec nats-server -c " + file + " -p " + (4222 + i))
            .awaitErr("Server is ready");
      }
      namespace.python(
          """
          import socket, time
          clients = [socket.create_connection(("127.0.0.1", port)) for port in range(4222, 4226)]
          for number, client in enumerate(clients):
              client.sendall(b'CONNECT {"verbose":false}\\r\\nSUB to.%d queue 1\\r\\n' % number)
          for _ in range(600):
              clients[0].sendall(b"".join(b"PUB to.%d back 2\\r\\nhi\\r\\n" % n for n in (1, 2, 3)))
              time.sleep(0.1)
          """);
      assertAllRead(
          inspect, "RS+ $G to.1 queue", "RMSG to.1, reply to back", "RMSG to.2", "LMSG to.3");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"send-proxy", "send-proxy-v2 proxy-v2-options crc32c"})
  void haproxyNamesItsClient(String option, @TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("haproxy.cfg"),
            "listen a\n bind [::1]:8080\n server b 127.0.0.1:8081 " + option + "\n");
    try (Namespace namespace = new Namespace()) {
      namespace
          .python(
              "import socket, sys; s = socket.create_server(('127.0.0.1', 8081)); print('up'); sys.stdin.read()")
          .awaitOut("up");
      namespace.start("exec haproxy -db -f " + file);
      namespace.shell("until ss -Hltn | grep -q :8080; do sleep 0.02; done").ok();
      Child inspect = namespace.listen("-i", "lo", "--tcp", "8081", "--show", "messages");
      namespace.start("exec curl -s --noproxy '*' --local-port 20000 'http://[::1]:8080/page'");
      assertAllRead(inspect, "proxy  for [::1]:20000 > [::1]:8080", "http  GET /page");
    }
  }
}
