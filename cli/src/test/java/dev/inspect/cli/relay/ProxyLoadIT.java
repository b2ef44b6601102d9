package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import org.junit.jupiter.api.Test;

/** A proxy's memory and descriptors under load. */
class ProxyLoadIT extends RelayFixture {
  @Test
  void tenThousandConnectionsLeakNothingAndTwoThousandWorkAtOnce() throws Exception {
    Child proxy = proxy("8080 --to 3000 --show flows --problems");
    long before = descriptors(proxy);
    play(
        """
        for _ in range(200):
            assert is_refused(8080)
        server = listen(3000)
        churn(server, 8080, 10_000)
        crowd(server, 8080, 2_000)
        """);
    awaitDescriptors(proxy, before);
    assertTrue(peakMegabytes(proxy) < 256);
    proxy.stop().ok().said("12200 connections");
  }

  @Test
  void readersThatStallSlowOnlyTheirOwnSenders() throws Exception {
    // Small socket buffers leave it to the proxy to hold what does not fit.
    shell(net, "for way in r w; do echo 4096 65536 262144 >/proc/sys/net/ipv4/tcp_${way}mem; done");
    Child proxy = proxy("8080 --to 3000 -q");
    play(
        """
        server = listen(3000)
        pairs = crowd(server, 8080, 500)
        sent = fill([client for client, _ in pairs], 2 << 20)
        check_half_close(server, 8080)
        for (client, target), count in zip(pairs, sent):
            client.close()
            assert read_all(target) == b'x' * count
        """);
    assertTrue(peakMegabytes(proxy) < 256);
  }

  @Test
  void slowOutputSlowsTheSenderAndLosesNothing() {
    shell(net, "mkfifo -m 666 pipe");
    String redirect = "exec \"$@\" 1<>" + folder.resolve("pipe");
    Child proxy =
        net.start(
                prefixed(inspect("proxy 8080 --to 3000 --format raw"), "bash", "-c", redirect, "-"))
            .awaitErr("listening on");
    String sent =
        play(
            """
            client, target = pair(listen(3000), 8080)
            received = []
            reader = background(lambda: received.append(read_all(target)))
            [count] = fill([client])
            tail = noise(5_000_000)
            background(send_and_finish, client, tail)
            assert open('pipe', 'rb').read(count + len(tail)) == b'x' * count + tail
            reader.join()
            assert received == [b'x' * count + tail]
            print(count + len(tail))
            """);
    proxy.stop().ok().said(sent + " bytes from clients");
  }

  @Test
  void clientsWaitWhileDescriptorsOrSeatsHaveRunOut() {
    Child scarce =
        net.start(prefixed(inspect("proxy 8080 --to 3000"), "prlimit", "--nofile=128"))
            .awaitErr("listening on");
    Child small = proxy("8081 --to 3000 -q --max-connections 5");
    String served =
        play(
            """
            echo(listen(3000))
            for port in 8080, 8081:
                clients = [dial(port) for _ in range(200)]
                for client in clients:
                    assert echoes(client)
                    client.close()
                print(len(clients))
            """);
    assertEquals("200\n200", served);
    scarce.stop().ok().said("too many open files", "200 connections");
    small.stop().ok().said("--max-connections", "200 connections");
  }
}
