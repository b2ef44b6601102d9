package dev.inspect.relay.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.RelayCause;
import dev.inspect.relay.net.End;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ProxyRequestReaderTest {
  private static final String DECOY = "GET http://decoy/ HTTP/1.1\r\n\r\n";
  private static final String CHUNKS = "1e;x=y\r\n" + DECOY + "\r\n0\r\nT: v\r\n\r\n";
  private static final String STREAM =
      ("POST http://a/1 HTTP/1.1\r\nhost: A:80\r\nContent-Length: 30\r\n\r\n" + DECOY)
          + ("PUT HTTP://B.:81?é HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n"
              + CHUNKS)
          + "GET http://[::1]/#part HTTP/1.0\r\nProxy-Connection: x\r\n\r\n";

  /** Each request's destination, then what would be sent there. */
  private static List<String> forwarded(byte[] stream, long seed) {
    ProxyRequestReader requests = new ProxyRequestReader(new Trickle(stream, new Random(seed)));
    List<String> all = new ArrayList<>();
    try {
      for (ProxyRequest request = requests.head();
          request != null && request.destination() != null;
          request = requests.head()) {
        ByteBuf body = Unpooled.buffer();
        while (requests.inBody()) {
          if (requests.readBody(body, 7) < 0) {
            return all;
          }
        }
        all.add(request.destination() + " " + request.head() + body.toString(ISO_8859_1));
      }
      return all;
    } finally {
      requests.release();
    }
  }

  @Property(seed = "1", tries = 200)
  void bodiesPassAsSentHoweverTheStreamIsCut(@ForAll long seed) {
    assertEquals(
        List.of(
            "a:80 POST /1 HTTP/1.1\r\nhost: A:80\r\nContent-Length: 30\r\n\r\n" + DECOY,
            "b:81 PUT /?é HTTP/1.1\r\nTransfer-Encoding: chunked\r\nHost: B.:81\r\n\r\n" + CHUNKS,
            "[::1]:80 GET / HTTP/1.0\r\nHost: [::1]\r\n\r\n"),
        forwarded(STREAM.getBytes(ISO_8859_1), seed));
  }

  @Property(seed = "1", tries = 2000)
  void damageNeverPutsABareLineBreakInAHead(
      @ForAll @IntRange(max = 200) int at, @ForAll @IntRange(max = 40) int value) {
    byte[] stream = STREAM.getBytes(ISO_8859_1);
    stream[at] = (byte) value;
    for (String request : forwarded(stream, at)) {
      String head = request.substring(0, request.indexOf("\r\n\r\n"));
      assertTrue(head.replace("\r\n", "").matches("[^\r\n\0]*"), head);
    }
  }

  /** A client that sends a few bytes at a time. */
  private static final class Trickle extends End {
    private final ByteBuf bytes;
    private final Random random;

    Trickle(byte[] bytes, Random random) {
      this.bytes = Unpooled.wrappedBuffer(bytes);
      this.random = random;
    }

    @Override
    public int read(ByteBuf into, int max) {
      int count = Math.min(bytes.readableBytes(), 1 + random.nextInt(Math.min(max, 40)));
      into.writeBytes(bytes, count);
      return count == 0 ? FINISHED : count;
    }

    @Override
    public int room() {
      return 0;
    }

    @Override
    public void write(ByteBuf unused) {}

    @Override
    public void finish() {}

    @Override
    public boolean failed() {
      return false;
    }

    @Override
    public boolean flushed() {
      return true;
    }

    @Override
    public RelayCause cause() {
      return null;
    }

    @Override
    protected void dispose(boolean reset, RelayCause why) {}
  }
}
