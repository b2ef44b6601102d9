package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Transactions;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sorts a flow's datagrams into STUN, RTP and RTCP. The rest, such as DTLS, is data. */
final class MediaSession implements DatagramSession {
  /** The most RTP sources that are followed in one flow. */
  static final int MAX_SOURCES = 64;

  private static final int SOURCE_COST = 256;

  private final Account account;
  private final Map<Long, RtpSource> sources = new LinkedHashMap<>(2, 0.75f, true);
  private @Nullable StunSession stun;

  /** STUN also opens the way for games and VPNs, whose bytes must not pass for RTP. */
  private boolean media;

  MediaSession(Account account, boolean media) {
    this.account = account;
    this.media = media;
  }

  @Override
  public void read(Channel channel, Payload datagram) {
    byte[] data = datagram.data();
    int at = datagram.at();
    int end = datagram.end();
    if (Stun.isMessage(data, at, end)
        || Stun.isClassic(data, at, end)
        || Stun.isChannelData(data, at, end)) {
      StunMessage sent = new StunMessage(data, at, end);
      media |= sent.isIceCheck();
      if (stun == null) {
        stun = new StunSession(account);
        account.chargeState(Transactions.COST);
      }
      stun.emit(channel, sent);
    } else if (Rtcp.starts(data, at, end) && hasMedia(channel)) {
      RtcpPacket.read(data, at, end).forEach(packet -> channel.emit(packet.message()));
    } else if (RtpPacket.headerLength(data, at, end) > 0 && hasMedia(channel)) {
      RtpPacket packet = new RtpPacket(data, at, end);
      channel.emit(source(channel, packet.ssrc()).receive(packet));
    } else {
      channel.unparsed(data, at, end);
    }
  }

  private boolean hasMedia(Channel channel) {
    media = media || channel.expected() != null;
    return media;
  }

  private RtpSource source(Channel channel, long ssrc) {
    // An echo sends the same source back.
    long key = channel.fromClient() ? ssrc : ~ssrc;
    RtpSource source = sources.get(key);
    if (source == null) {
      if (sources.size() == MAX_SOURCES) {
        Iterator<RtpSource> quietest = sources.values().iterator();
        quietest.next().report("ended early: the flow has over " + MAX_SOURCES + " sources");
        quietest.remove();
      } else {
        account.chargeState(SOURCE_COST);
      }
      source = new RtpSource(channel, ssrc);
      sources.put(key, source);
    }
    return source;
  }

  @Override
  public void close() {
    sources.values().forEach(source -> source.report(null));
    sources.clear();
  }
}
