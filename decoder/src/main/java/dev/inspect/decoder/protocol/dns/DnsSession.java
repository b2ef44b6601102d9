package dev.inspect.decoder.protocol.dns;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;

/** Pairs the queries and responses of one flow. */
final class DnsSession implements DatagramSession {
  private final Requests<Request> queries;

  DnsSession(Account account) {
    queries = new Requests<>(account);
  }

  @Override
  public void read(Channel channel, Payload datagram) throws Malformed {
    boolean multicast =
        channel.sourcePort() == Dns.MULTICAST_PORT
            || channel.destinationPort() == Dns.MULTICAST_PORT;
    DnsReader in = new DnsReader(datagram.data(), datagram.at(), datagram.end());
    DnsMessage contents = new DnsMessage(in, multicast);
    Message message = contents.read().payload(datagram);
    // Multicast DNS has no use for ids: its responses are for everyone.
    if (message.kind() != null && (in.id() != 0 || !multicast)) {
      pair(in, contents.question(), channel.time(), message);
    }
    channel.emit(message);
  }

  private void pair(DnsReader in, String question, long time, Message message) {
    Request earlier = queries.get(in.id());
    if (in.has(DnsReader.RESPONSE)) {
      message.answers(queries.take(in.id()));
    } else if (earlier != null && earlier.label().equalsIgnoreCase(question)) {
      // A retry keeps the first time: that is how long the program has waited.
      message.belongsTo(earlier, Role.RETRY);
    } else {
      Request query = new Request(time, question);
      queries.put(in.id(), query);
      message.asks(query);
    }
  }
}
