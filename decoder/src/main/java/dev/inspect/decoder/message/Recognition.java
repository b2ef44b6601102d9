package dev.inspect.decoder.message;

import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import org.jspecify.annotations.Nullable;

/**
 * Finds a connection's protocol from its content. A direction's first bytes are held while they
 * might yet be recognised. If they are not, each later segment gets a look too, which finds
 * protocols after a preamble such as SOCKS or STARTTLS, and in a capture that began late.
 */
final class Recognition implements Session {
  /** How long a live capture holds back bytes that might be the start of something. */
  private static final long PATIENCE = 500_000_000;

  private final Conversation conversation;
  private @Nullable Session found;

  Recognition(Conversation conversation) {
    this.conversation = conversation;
  }

  @Override
  public Parser parser(Channel channel) {
    return new Recognizer((Direction) channel);
  }

  /** Reads a direction until its protocol is known. */
  final class Recognizer extends Parser {
    private final Direction direction;
    private boolean atStart = true;
    private boolean waits = true;

    private Recognizer(Direction direction) {
      super(direction);
      this.direction = direction;
    }

    @Override
    public int parse(byte[] data, int at, int end) {
      if (found != null) {
        direction.handOver(found, atStart && channel.startSeen());
        return at;
      }
      for (StreamProtocol protocol : conversation.protocols().streams) {
        Match match = protocol.recognize(channel, data, at, end);
        if (match == Match.YES) {
          found = direction.begin(protocol);
          direction.hurryPeer();
          direction.handOver(found);
          return at;
        } else if (match == Match.MAYBE && atStart && waits) {
          if (conversation.decoder.settings.live()) {
            channel.wakeAt(channel.now() + PATIENCE);
          }
          return at;
        }
      }
      atStart = false;
      direction.hurryPeer();
      channel.unparsed(data, at, end);
      return end;
    }

    /** Decides on the bytes that are held, without waiting for more. */
    @Override
    public void wake() {
      if (direction.holds()) {
        waits = false;
        direction.retry();
      }
    }

    @Override
    public void abandon(Cutoff why) {
      atStart = false;
    }
  }
}
