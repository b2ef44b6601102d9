package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;

/** Gives a flow's datagrams to the conversation that has moved to it from another address. */
final class Migration implements StreamListener {
  private final Conversation host;
  private final boolean flipped;

  /** {@code from} has sent the new flow's first datagram that bears a claimed id. */
  Migration(Flow flow, Side from, long time, ConnectionIds.Claim claim) {
    host = claim.conversation();
    flipped = from != claim.side();
    host.guests++;
    String path = flow.endpoint(from) + " > " + flow.endpoint(from.other());
    Message message =
        new Message(
            host.protocolName(), "migration", "goes on as " + path + " in flow " + flow.id());
    host.listener.message(claim.side(), time, message.with(MessageFields.NEW_FLOW, flow.id()));
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    host.data(flipped ? from.other() : from, time, offset, data, at, length);
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    host.gap(flipped ? from.other() : from, time, offset, missing);
  }

  @Override
  public void close(long time) {
    host.guests--;
    if (host.flowClosed) {
      host.close(time);
    }
  }
}
