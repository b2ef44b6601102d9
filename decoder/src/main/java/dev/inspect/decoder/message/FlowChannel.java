package dev.inspect.decoder.message;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.Timer;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import org.jspecify.annotations.Nullable;

/** A parser's view of its flow: what it may ask, and where its messages go. */
abstract class FlowChannel extends Timer implements Channel {
  /** How deep a stream may lie and still be decrypted. */
  private static final int MAX_DEPTH = 4;

  final Conversation conversation;
  final Side side;
  final @Nullable Direction parent;

  long time = Frame.NO_TIME;

  /** Whether the bytes are a plaintext, or lie inside one. */
  boolean decrypted;

  /** The message whose payload is being read, and whether it has been emitted. */
  private @Nullable Message carrier;

  private boolean carrierEmitted;

  FlowChannel(Conversation conversation, Side side, @Nullable Direction parent) {
    this.conversation = conversation;
    this.side = side;
    this.parent = parent;
    decrypted = parent != null && parent.decrypted;
  }

  /** What a child holds for recognition came before whatever this direction says next. */
  abstract void hurryChildren();

  @Override
  public @Nullable KeySource keys() {
    KeySource keys = conversation.decoder.keys;
    return keys != null && keys.any() && depth() < MAX_DEPTH ? keys : null;
  }

  int depth() {
    return parent == null ? 0 : 1 + parent.depth();
  }

  @Override
  public boolean waiting() {
    return conversation.paused();
  }

  @Override
  public void claim(byte[] id, boolean fromClient) {
    conversation.decoder.ids().add(id, conversation, fromClient ? Side.CLIENT : Side.SERVER);
  }

  @Override
  public void disclaim(byte[] id) {
    conversation.decoder.ids().remove(id, conversation);
  }

  @Override
  public void handshake(boolean begins) {
    conversation.listener.handshake(time, begins);
  }

  @Override
  public void count(Undecrypted why) {
    conversation.decoder.count(why);
  }

  @Override
  public void emit(Message outer, @Nullable Payload content) {
    DatagramSession inner = content == null ? null : conversation.embedded(content);
    carrierEmitted = false;
    if (content != null && inner != null) {
      carrier = outer;
      try {
        inner.read(this, content);
      } catch (Malformed e) {
        emit(e.toMessage());
      } finally {
        carrier = null;
      }
    }
    if (!carrierEmitted) {
      deliver(outer);
    }
  }

  @Override
  public void emit(Message message) {
    if (carrier != null) {
      // The carrier goes first, once it is known to carry something.
      message.carriedBy(carrier);
      if (!carrierEmitted) {
        carrierEmitted = true;
        deliver(carrier);
      }
    }
    deliver(message);
  }

  private void deliver(Message message) {
    hurryChildren();
    if (message.kind() == null) {
      conversation.decoder.countError();
    }
    conversation.listener.message(
        side,
        message.time() == Message.UNSET ? time : message.time(),
        message.decrypted(decrypted));
  }

  @Override
  public void wakeAt(long moment) {
    conversation.flow.timers().ringBy(this, moment);
  }

  @Override
  public boolean isStream() {
    return parent != null || conversation.flow.tcp();
  }

  @Override
  public boolean fromClient() {
    return side == Side.CLIENT;
  }

  @Override
  public boolean startSeen() {
    return parent != null || conversation.flow.startSeen(side);
  }

  @Override
  public int sourcePort() {
    return conversation.flow.port(side);
  }

  @Override
  public int destinationPort() {
    return conversation.flow.port(side.other());
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public long now() {
    return conversation.flow.timers().now();
  }

  @Override
  public Account account() {
    return conversation.account;
  }
}
