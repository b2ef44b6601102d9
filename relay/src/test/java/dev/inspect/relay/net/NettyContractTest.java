package dev.inspect.relay.net;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.DefaultChannelId;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.Socket;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * What this package assumes of Netty and Netty does not promise, so that an upgrade which changes
 * it fails here. These need only Unix sockets; NettyInetContractIT has those that need a network.
 */
@Timeout(60)
class NettyContractTest {
  static {
    Loop.configureNetty();
  }

  private final BlockingQueue<EpollIoOps> events = new LinkedBlockingQueue<>();
  private final List<Throwable> bugs = new ArrayList<>();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(4096);
  private Loop loop;
  private Socket listener;
  private Socket near;
  private Socket far;

  @TempDir Path folder;

  @BeforeEach
  void connect() throws IOException {
    loop = new Loop(bugs::add);
    listener = listen(address("socket"));
    far = Sockets.stream(address("socket"));
    assertTrue(far.connect(address("socket")));
    near = new Socket(listener.accept(new byte[26]));
  }

  @AfterEach
  void close() throws Exception {
    loop.shutDown();
    loop.thread().terminationFuture().await();
    List.of(listener, near, far).forEach(Sockets::close);
    assertEquals(List.of(), bugs);
  }

  private DomainSocketAddress address(String name) {
    return new DomainSocketAddress(folder.resolve(name).toString());
  }

  private static Socket listen(DomainSocketAddress address) throws IOException {
    Socket socket = Sockets.stream(address);
    socket.bind(address);
    socket.listen(1);
    return socket;
  }

  private <T> T onLoop(Callable<T> work) throws Exception {
    return loop.thread().submit(work).get();
  }

  private WatchedSocket watch(Socket socket) throws Exception {
    return onLoop(() -> new WatchedSocket(loop, socket, WatchedSocket.INPUT, events::add));
  }

  /** Waits until the loop has asked for events again, and handled them. */
  private void passTurns() throws Exception {
    for (int i = 0; i < 3; i++) {
      CompletableFuture<Void> done = new CompletableFuture<>();
      loop.execute(() -> loop.after(Duration.ZERO, () -> done.complete(null)));
      done.get();
    }
  }

  private IOException connectError(String name) throws IOException {
    Socket socket = Sockets.stream(address(name));
    try {
      return assertThrows(
          IOException.class,
          () -> {
            socket.connect(address(name));
          });
    } finally {
      socket.close();
    }
  }

  @Test
  void ourPropertiesAreStillRead() {
    assertEquals(ResourceLeakDetector.Level.DISABLED, ResourceLeakDetector.getLevel());
    assertEquals(1, PooledByteBufAllocator.DEFAULT.metric().numDirectArenas());
    assertEquals(0, PooledByteBufAllocator.DEFAULT.metric().numHeapArenas());
    assertEquals("020000000001", DefaultChannelId.newInstance().asLongText().substring(0, 12));
    assertFalse(InternalLoggerFactory.getInstance(getClass()).isErrorEnabled());
  }

  @Test
  void anErrorEndsWithTheSystemsTextAndNoTwoOfOursShareOne() {
    assertEquals("connection refused", Errno.reason(Errors.newIOException("call", -111)));
    for (Errno thrown : Errno.values()) {
      for (Errno asked : Errno.values()) {
        assertEquals(thrown == asked, asked.is(Errors.newIOException("call", -thrown.number)));
      }
    }
  }

  @Test
  void connectTellsAMissingFileFromADeadSocketAndAFullBacklog() throws IOException {
    assertInstanceOf(FileNotFoundException.class, connectError("missing"));
    listen(address("dead")).close();
    assertTrue(Errno.REFUSED.is(connectError("dead")));
    for (int i = 0; i < 2; i++) {
      Socket waiting = Sockets.stream(address("socket"));
      waiting.connect(address("socket"));
      waiting.close();
    }
    assertTrue(Errno.AGAIN.is(connectError("socket")));
  }

  @Test
  void bindReplacesTheFileOfADeadSocket() throws IOException {
    listen(address("stale")).close();
    assertTrue(Files.exists(folder.resolve("stale")));
    listen(address("stale")).close();
  }

  @Test
  void noCallBlocksAndEachSaysSoInItsOwnWay() throws IOException {
    assertTrue(listener.accept(new byte[26]) < 0);
    assertEquals(0, near.recv(buffer, 0, 1));
    while (near.send(buffer, 0, buffer.capacity()) > 0) {}
    assertEquals(0, near.send(buffer, 0, buffer.capacity()));
  }

  @Test
  void aHalfCloseReadsAsMinusOneAndLeavesTheOtherWayOpen() throws IOException {
    far.shutdown(false, true);
    assertEquals(End.FINISHED, near.recv(buffer, 0, 1));
    assertEquals(1, near.send(buffer, 0, 1));
    assertEquals(1, far.recv(buffer, 0, 1));
  }

  @Test
  void aWriteToAClosedPeerIsABrokenPipe() throws IOException {
    far.close();
    assertTrue(
        Errno.BROKEN_PIPE.is(assertThrows(IOException.class, () -> near.send(buffer, 0, 1))));
  }

  @Test
  void anUnconnectedSocketThrowsTheOneUncheckedExceptionThatWeCatch() {
    assertThrows(NotYetConnectedException.class, () -> listener.send(buffer, 0, 1));
  }

  @Test
  void theInternalViewOfAPooledBufferIsAddressedByItsPositionAndLimit() throws IOException {
    ByteBuf neighbour = Loop.allocator().directBuffer(8);
    ByteBuf bytes = Loop.allocator().directBuffer(8).writeByte(1);
    far.send(buffer.put(0, new byte[] {2, 3, 4}), 0, 3);
    ByteBuffer space = bytes.internalNioBuffer(1, 2);
    assertEquals(2, near.recv(space, space.position(), space.limit()));
    assertEquals(0x010203, bytes.writerIndex(3).readMedium());
    bytes.release();
    neighbour.release();
  }

  @Test
  void eventsAreEdgeTriggered() throws Exception {
    watch(near);
    for (int i = 0; i < 2; i++) {
      far.send(buffer, 0, 1);
      assertTrue(events.take().contains(EpollIoOps.EPOLLIN));
      passTurns();
      assertEquals(List.of(), List.copyOf(events));
    }
  }

  @Test
  void anErrorIsReportedUnaskedAndItsNumberIsPositive() throws Exception {
    near.send(buffer, 0, 1);
    far.close();
    watch(near);
    assertTrue(events.take().contains(EpollIoOps.EPOLLERR));
    assertEquals(Errno.RESET.number, near.getSoError());
  }

  @Test
  void aReleasedSocketStaysOpenAndSilentAndCanBeWatchedAgainAtOnce() throws Exception {
    WatchedSocket first = watch(near);
    onLoop(first::release);
    far.send(buffer, 0, 1);
    passTurns();
    assertTrue(near.isOpen() && events.isEmpty());
    onLoop(
        () -> {
          new WatchedSocket(loop, near, WatchedSocket.INPUT, stale -> fail()).release();
          return new WatchedSocket(loop, near, WatchedSocket.INPUT, events::add);
        });
    assertTrue(events.take().contains(EpollIoOps.EPOLLIN));
  }

  @Test
  void aSocketThatEpollRefusesIsReportedAndClosed() throws Exception {
    passTurns();
    Socket stale = new Socket(near.intValue());
    near.close();
    assertInstanceOf(
        IOException.class, assertThrows(Exception.class, () -> watch(stale)).getCause());
    assertFalse(stale.isOpen());
  }

  @Test
  void shuttingDownClosesWhatIsWatched() throws Exception {
    watch(near);
    loop.shutDown();
    loop.thread().terminationFuture().await();
    assertFalse(near.isOpen());
  }

  @Test
  void socketsGetATurnBetweenTimersOfNoDelay() throws Exception {
    watch(near);
    CompletableFuture<Integer> turns = new CompletableFuture<>();
    class Spin implements Runnable {
      int count;

      @Override
      public void run() {
        if (!events.isEmpty() || ++count > 100) {
          turns.complete(count);
        } else {
          loop.after(Duration.ZERO, this);
        }
      }
    }
    onLoop(
        () -> {
          far.send(buffer, 0, 1);
          return loop.after(Duration.ZERO, new Spin());
        });
    assertTrue(turns.get() <= 1, () -> turns.join() + " timers ran first");
  }
}
