package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.Nullable;

/**
 * A connection whose two ends speak differently. If the capture lacks its start and it is not on
 * its usual port, the first segment at which only one of the two parsers would resume settles which
 * end is which.
 */
public abstract class ClientServerSession implements Session {
  private final int usualPort;

  /** Whether the flow's client is the protocol's, once that is known. */
  private @Nullable Boolean asGuessed;

  private @Nullable Session upgrade;

  protected ClientServerSession(int usualPort) {
    this.usualPort = usualPort;
  }

  /** Makes the parser of what the client sends, which may be thrown away unused. */
  protected abstract Parser client(Channel channel);

  protected abstract Parser server(Channel channel);

  /** Hands one direction over to whatever follows, such as TLS. The other must {@link #follow}. */
  public final void upgrade(Channel channel) {
    upgrade = channel.recognition();
    channel.handOver(upgrade);
  }

  /** Hands a direction over if the other has been, and says whether it did. */
  public final boolean follow(Channel channel) {
    if (upgrade != null) {
      channel.handOver(upgrade);
    }
    return upgrade != null;
  }

  @Override
  public final Parser parser(Channel channel) {
    boolean toPort = channel.destinationPort() == usualPort;
    if (asGuessed == null && channel.startSeen()) {
      asGuessed = true;
    } else if (asGuessed == null && toPort != (channel.sourcePort() == usualPort)) {
      asGuessed = toPort == channel.fromClient();
    }
    if (asGuessed == null) {
      return new Undecided(channel);
    }
    return asGuessed == channel.fromClient() ? client(channel) : server(channel);
  }

  private final class Undecided extends Parser {
    Undecided(Channel channel) {
      super(channel);
    }

    @Override
    public int parse(byte[] data, int at, int end) {
      boolean asks = client(channel).resumesAt(data, at, end, After.SEGMENT) == Match.YES;
      boolean answers = server(channel).resumesAt(data, at, end, After.SEGMENT) == Match.YES;
      if (asGuessed == null && asks != answers) {
        asGuessed = asks == channel.fromClient();
      }
      if (asGuessed != null && (asGuessed == channel.fromClient() ? asks : answers)) {
        channel.handOver(ClientServerSession.this);
        return at;
      }
      channel.unparsed(data, at, end);
      return end;
    }
  }
}
