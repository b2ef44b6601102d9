package dev.inspect.decoder.view;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.message.MessageDecoder;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Preamble;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.protocol.quic.Quic;
import dev.inspect.decoder.protocol.tls.Tls;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Passes on a flow's bytes with its plaintext in place of its encrypted records. What comes before
 * those, such as a STARTTLS, passes as it is.
 */
final class Plaintext implements MessageListener {
  private final Flow flow;
  private final StreamListener next;
  private long clientOffset;
  private long serverOffset;

  private Plaintext(Flow flow, StreamListener next) {
    this.flow = flow;
    this.next = next;
  }

  /** Returns a decoder of the protocols that encrypt, which gives all else to {@code listeners}. */
  static MessageDecoder decoder(boolean live, Function<Flow, StreamListener> listeners) {
    List<Protocol> known = new ArrayList<>(Protocols.ALL);
    known.removeIf(protocol -> !(protocol instanceof Preamble || protocol instanceof Tls));
    known.add(new Quic(false));
    ProtocolMap protocols = new ProtocolMap(known, List.of());
    return new MessageDecoder(
        new MessageDecoder.Settings(protocols, new Budget(Budget.DEFAULT_BODY), live, fault -> {}),
        (flow, account) -> new Plaintext(flow, listeners.apply(flow)));
  }

  /** Returns the offset of a side's next bytes, and passes over them. */
  private long advance(Side from, long count) {
    return (from == Side.CLIENT ? (clientOffset += count) : (serverOffset += count)) - count;
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    next.data(from, time, advance(from, length), data, at, length);
  }

  @Override
  public void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    flow.decryptedFrom(from, advance(from, 0));
    data(from, time, offset, data, at, length);
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    next.gap(from, time, advance(from, missing), missing);
  }

  @Override
  public void message(Side from, long time, Message message) {}

  @Override
  public void end(Side from, long time) {
    next.end(from, time);
  }

  @Override
  public void close(long time) {
    next.close(time);
  }
}
