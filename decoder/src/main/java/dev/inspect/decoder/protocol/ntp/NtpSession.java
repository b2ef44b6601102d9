package dev.inspect.decoder.protocol.ntp;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.text.Units;

/** Pairs each reply with the request whose timestamp it echoes, and measures the clocks. */
final class NtpSession implements DatagramSession {
  private static final long SECOND = 1_000_000_000;
  private static final long SECONDS_BEFORE_1970 = 2_208_988_800L;

  private final Requests<Request> requests;

  /** The latest request's timestamps. */
  private long lastSent;

  private long lastReceived;

  /** When the latest packet of an active peer was sent. Peers owe no answer, so it is no call. */
  private long polled = Frame.NO_TIME;

  NtpSession(Account account) {
    requests = new Requests<>(account);
  }

  @Override
  public void read(Channel channel, Payload datagram) {
    NtpPacket packet = new NtpPacket(datagram.data(), datagram.at());
    int mode = packet.mode();
    Message message;
    if (mode >= NtpPacket.BROADCAST) {
      message = packet.message("");
    } else if (mode == NtpPacket.CLIENT) {
      Request earlier = requests.get(packet.transmitted());
      Request request = earlier == null ? new Request(channel.time(), "time") : earlier;
      if (earlier == null) {
        requests.put(packet.transmitted(), request);
      }
      message = packet.message("").belongsTo(request, earlier == null ? Role.REQUEST : Role.RETRY);
    } else {
      message = reply(packet, channel.time());
    }
    if (mode == NtpPacket.CLIENT || mode == NtpPacket.ACTIVE) {
      lastSent = packet.transmitted();
      lastReceived = packet.received();
      polled = mode == NtpPacket.ACTIVE ? channel.time() : Frame.NO_TIME;
    }
    channel.emit(message.payload(datagram).shown(Message.Shown.NEVER));
  }

  private Message reply(NtpPacket packet, long now) {
    Request request = requests.take(packet.origin());
    if (request != null) {
      return measured(packet, request.time(), now).answers(request);
    } else if (polled != Frame.NO_TIME && packet.origin() == lastSent && lastSent != 0) {
      return measured(packet, polled, now);
    } else if (packet.mode() != NtpPacket.SERVER) {
      return packet.message("");
    }
    // In the interleaved mode (RFC 9769) the times are those of an earlier exchange.
    boolean interleaved = packet.origin() == lastReceived && lastReceived != 0;
    return packet.message("").answers(interleaved ? requests.take(lastSent) : null);
  }

  /** RFC 5905, section 8. */
  private static Message measured(NtpPacket packet, long asked, long now) {
    if (packet.isKiss()
        || packet.received() == 0
        || packet.transmitted() == 0
        || now == Frame.NO_TIME) {
      return packet.message("");
    }
    // These differences are right across the end of an era too.
    long out = NtpPacket.nanos(packet.received() - timestamp(asked));
    long back = NtpPacket.nanos(timestamp(now) - packet.transmitted());
    long offset = (out - back) / 2;
    long delay = out + back;
    return packet
        .message(", offset " + words(offset, "+") + ", delay " + words(delay, ""))
        .with(
            fields -> {
              fields.duration(NtpPacket.OFFSET, offset);
              fields.duration(NtpPacket.DELAY, delay);
            });
  }

  private static long timestamp(long nanos) {
    return ((Math.floorDiv(nanos, SECOND) + SECONDS_BEFORE_1970) << 32)
        + (Math.floorMod(nanos, SECOND) << 32) / SECOND;
  }

  private static String words(long nanos, String plus) {
    return (nanos < 0 ? "-" : plus) + Units.duration(Math.abs(nanos));
  }
}
