package dev.inspect.capture.replay;

import dev.inspect.capture.Closeables;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;

/**
 * One client's port, as two sockets. Only a connected socket hears that the server's port is
 * closed, and only one that is not hears a reply from elsewhere, as to a broadcast or from TFTP.
 */
final class ClientPort implements Closeable {
  private static final int RECEIVE_BUFFER = 4 << 20;

  private final List<DatagramChannel> sockets = new ArrayList<>();

  private ClientPort() {}

  static ClientPort open(InetSocketAddress server, Selector selector) throws IOException {
    ClientPort port = new ClientPort();
    try {
      DatagramChannel connected = port.add().setOption(StandardSocketOptions.SO_BROADCAST, true);
      connected.connect(server);
      port.add();
      // The port is shared only now and only for a moment, so that no third socket gets it too.
      port.share(true);
      port.sockets.get(1).bind(connected.getLocalAddress());
      port.share(false);
      for (DatagramChannel socket : port.sockets) {
        socket.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      }
      return port;
    } catch (IOException e) {
      port.close();
      throw e;
    }
  }

  private DatagramChannel add() throws IOException {
    DatagramChannel socket = DatagramChannel.open();
    sockets.add(socket);
    return socket.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER);
  }

  private void share(boolean shared) throws IOException {
    for (DatagramChannel socket : sockets) {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, shared);
    }
  }

  /** The socket to send through. */
  DatagramChannel connected() {
    return sockets.get(0);
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(sockets);
  }
}
