package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.linux.NetworkNamespace;
import dev.inspect.cli.support.Namespace;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.Sockets;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DatagramSocketAddress;
import io.netty.channel.unix.NativeInetAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the relay assumes of Netty's TCP and UDP sockets; NettyContractTest has the rest. Each test
 * has a thread of its own, which it moves into its namespace.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NettyInetContractIT {
  private static final int SOL_TCP = 6;
  private static final int TCP_KEEPCNT = 6;
  private static final int TCP_INFO = 11;

  private final Namespace net = new Namespace();
  private final List<Socket> opened = new ArrayList<>();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(64);
  private final byte[] peer = new byte[26];

  @BeforeAll
  static void loadNetty() {
    Loop.configureNetty();
    Epoll.ensureAvailability();
  }

  @AfterEach
  void close() {
    opened.forEach(Sockets::close);
    net.close();
  }

  private Socket open(InetSocketAddress address, boolean stream) throws IOException {
    NetworkNamespace.enter("" + net.pid());
    Socket socket = stream ? Sockets.stream(address) : Sockets.datagram(address);
    opened.add(socket);
    return socket;
  }

  private Socket listen(String host) throws IOException {
    Socket listener = open(at(host), true);
    listener.bind(at(host));
    listener.listen(1);
    return listener;
  }

  private Socket connect(String host) throws Exception {
    Socket client = open(at(host), true);
    assertFalse(client.connect(at(host)));
    until(client::finishConnect);
    return client;
  }

  private Socket accept(Socket listener) throws Exception {
    int[] descriptor = new int[1];
    until(() -> (descriptor[0] = listener.accept(peer)) >= 0);
    Socket accepted = new Socket(descriptor[0]);
    opened.add(accepted);
    return accepted;
  }

  private static InetSocketAddress at(String host) {
    return new InetSocketAddress(host, 3000);
  }

  private static void until(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      assertFalse(Thread.interrupted());
      Thread.onSpinWait();
    }
  }

  @ParameterizedTest
  @CsvSource({"127.0.0.1, 127.0.0.1", "::1, ::1", "::, 127.0.0.1"})
  void acceptWritesALengthAndThenThePeer(String bound, String called) throws Exception {
    Socket listener = listen(bound);
    Socket client = connect(called);
    assertEquals(at(called), accept(listener).localAddress());
    assertEquals(client.localAddress(), NativeInetAddress.address(peer, 1, peer[0]));
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void finishConnectThrowsARefusal(String host) {
    assertTrue(Errno.REFUSED.is(assertThrows(IOException.class, () -> connect(host))));
  }

  @Test
  void aMissingRouteAndAForbiddenOneKeepTheirWords() {
    assertEquals(
        "no route to host",
        Errno.reason(assertThrows(IOException.class, () -> connect("192.0.2.1"))));
    net.shell("ip route add prohibit 192.0.2.1").ok();
    assertTrue(Errno.ACCESS.is(assertThrows(IOException.class, () -> connect("192.0.2.1"))));
  }

  @Test
  void anAbortIsAResetThatComesAfterTheBytesBeforeIt() throws Exception {
    Socket listener = listen("127.0.0.1");
    Socket client = connect("127.0.0.1");
    Socket server = accept(listener);
    assertEquals(3, server.send(buffer, 0, 3));
    Sockets.abort(server);
    until(() -> client.recv(buffer, 0, 64) == 3);
    IOException reset =
        assertThrows(IOException.class, () -> until(() -> client.recv(buffer, 0, 64) != 0));
    assertTrue(Errno.RESET.is(reset), reset::toString);
  }

  @Test
  void rawOptionsAreSetAndReadByTheirNumbers() throws Exception {
    Socket listener = listen("127.0.0.1");
    listener.setIntOpt(SOL_TCP, TCP_KEEPCNT, 7);
    assertEquals(7, Sockets.field(listener, SOL_TCP, TCP_KEEPCNT, 0));
    // Of a listener, tcpi_sacked is the backlog.
    assertEquals(1, Sockets.field(listener, SOL_TCP, TCP_INFO, 28));
    assertEquals(0, Sockets.field(listener, SOL_TCP, TCP_INFO, 4000));
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void anEmptyDatagramDiffersFromNone(String host) throws Exception {
    Socket server = open(at(host), false);
    server.bind(at(host));
    assertNull(server.recvFrom(buffer, 0, 64));
    Socket client = open(at(host), false);
    client.connect(at(host));
    for (int length : List.of(0, 5)) {
      assertEquals(length, client.sendTo(buffer, 0, length, at(host).getAddress(), 3000));
      DatagramSocketAddress[] from = new DatagramSocketAddress[1];
      until(() -> (from[0] = server.recvFrom(buffer, 0, 64)) != null);
      assertEquals(length, from[0].receivedAmount());
      assertEquals(client.localAddress(), from[0]);
    }
  }

  @Test
  void aRefusedDatagramFailsTheNextReadOrWrite() throws Exception {
    InetSocketAddress dead = at("127.0.0.1");
    Socket client = open(dead, false);
    client.connect(dead);
    client.sendTo(buffer, 0, 1, dead.getAddress(), 3000);
    assertThrows(
        PortUnreachableException.class, () -> until(() -> client.recvFrom(buffer, 0, 64) != null));
    assertThrows(
        PortUnreachableException.class,
        () -> until(() -> client.sendTo(buffer, 0, 1, dead.getAddress(), 3000) != 1));
  }
}
