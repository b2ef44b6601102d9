package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A home network (10.1.0.0/24) behind a router with NAT, and a public host (10.2.0.2). */
class TunnelNatIT extends RelayFixture {
  private final Namespace home = new Namespace();
  private final Namespace router = new Namespace();

  @BeforeEach
  void buildNetwork() {
    router.connect(home, "lan", 1);
    router.connect(net, "wan", 2);
    shell(home, "ip route add default via 10.1.0.1");
    shell(
        router,
        """
        echo 1 >/proc/sys/net/ipv4/ip_forward && nft -f - <<EOF
        table ip router {
          chain out { type nat hook postrouting priority 100; oifname wan masquerade random; }
          chain through { type filter hook forward priority 0; iifname wan ct state new drop; }
        }
        EOF
        """);
    net.start(inspect("tunnel keys DIR/keys")).finish().ok();
  }

  @AfterEach
  void closeNetwork() {
    home.close();
    router.close();
  }

  private Child serve() {
    return net.start(
            inspect("tunnel serve --listen 0.0.0.0:7000 --public 0.0.0.0:8080 --keys DIR/keys"))
        .awaitErr("listening on");
  }

  private Child expose(String words) {
    return home.start(inspect("tunnel expose --server 10.2.0.2:7000 --keys DIR/keys " + words));
  }

  private static void awaitLinks(Child agent, int count) {
    agent.awaitErr(text -> text.split("connected to", -1).length > count);
  }

  /** A client that has been served, and ends well only if it is then reset. */
  private Child doomedClient() {
    return script(net, "c = dial(8080); assert echoes(c); print('served'); assert is_reset(c)")
        .awaitOut("served");
  }

  @Test
  void carriesSshAndIperfToAHostThatCannotBeReached() {
    shell(
        home,
        "ssh-keygen -qN '' -t ed25519 -f host && ssh-keygen -qN '' -t ed25519 -f user &&"
            + " echo \"[10.2.0.2]:8080 $(cat host.pub)\" >known && head -c 5000000 /dev/urandom >body");
    home.start(
        ("exec unshare -m sh -c 'mount -t tmpfs tmpfs /run && mkdir /run/sshd && exec /usr/sbin/sshd"
                + " -De -f /dev/null -h DIR/host -o PidFile=none -o StrictModes=no -o UsePAM=yes"
                + " -o AuthorizedKeysFile=DIR/user.pub'")
            .replace("DIR", folder.toString()));
    home.start("exec iperf3 -s");
    awaitPort(home, 22);
    assertNotEquals(0, net.shell("socat - TCP:10.1.0.2:22").exit());

    Child server =
        net.start(
            inspect(
                "tunnel serve --listen 10.2.0.2:7000 --public 10.2.0.2:8080 -q --keys DIR/keys"));
    Child agent = expose("22").awaitErr("connected to");
    server.awaitErr("agent 10.2.0.1:");
    String ssh = "ssh -F none -i user -o BatchMode=yes -o UserKnownHostsFile=known -p 8080 ";
    assertEquals(
        shell(net, "sha256sum <body"), shell(net, ssh + "root@10.2.0.2 cat <body | sha256sum"));
    assertTrue(agent.stop().ok().out().contains("SSH-2.0-OpenSSH"));

    expose("5201 -q").awaitErr("connected to");
    shell(net, "iperf3 -c 10.2.0.2 -p 8080 -n 30M --bidir");
  }

  @Test
  void survivesTheDeathOfEitherEnd() {
    script(home, "echo(listen(3000)); print('up'); input()").awaitOut("up");
    Child agent = expose("3000").awaitErr("trying until");
    Child server = serve();
    awaitLinks(agent, 1);

    Child client = doomedClient();
    agent.signal("KILL");
    client.finish().ok();
    server.awaitErr("clients are refused");
    play("assert is_refused(8080)");

    agent = expose("3000");
    awaitLinks(agent, 1);
    long before = descriptors(agent);
    doomedClient();
    server.signal("KILL").finish();
    awaitDescriptors(agent, before);
    serve();
    awaitLinks(agent, 2);
    play("assert echoes(dial(8080))");
  }

  @Test
  void noticesASilentCutAndReconnects() {
    script(home, "echo(listen(3000)); print('up'); input()").awaitOut("up");
    Child server = serve();
    Child agent = expose("3000");
    awaitLinks(agent, 1);
    Child client = doomedClient();

    shell(router, "nft insert rule router through drop");
    server.awaitErr("nothing heard for 10 s");
    agent.awaitErr("nothing heard for 10 s");
    client.finish().ok();
    play("assert is_refused(8080)");
    assertEquals("", shell(home, "ss -Htn state established 'dport = 3000'"));

    shell(router, "nft flush chain router through");
    awaitLinks(agent, 2);
    play("assert echoes(dial(8080), b'back again')");
    assertTrue(server.stop().ok().said("1 link lost").out().contains("back again"));
  }
}
