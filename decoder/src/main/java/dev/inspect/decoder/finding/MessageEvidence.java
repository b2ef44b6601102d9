package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import org.jspecify.annotations.Nullable;

/** Gives a flow's messages to the detectors that read them, which it makes when it must. */
final class MessageEvidence implements MessageListener {
  private final Diagnosis diagnosis;
  private final Account account;
  private @Nullable ReplyDetector replies;
  private @Nullable TlsDetector tls;
  private @Nullable DnsDetector dns;

  MessageEvidence(Diagnosis diagnosis, Account account) {
    this.account = account;
    this.diagnosis = diagnosis;
  }

  /** Returns the text of one of a message's fields, or "". */
  static String text(Message message, String name) {
    String[] found = {""};
    message.describe(
        new NoFields() {
          @Override
          public void text(Field field, String value) {
            found[0] = field.name().equals(name) ? value : found[0];
          }
        });
    return found[0];
  }

  @Override
  public void message(Side from, long time, Message message) {
    Flow flow = diagnosis.flow;
    if (message.kind() == null) {
      unread(from);
      return;
    }
    if (message.protocol().equals("dns")) {
      dns =
          dns != null
              ? dns
              : diagnosis.add(
                  new DnsDetector(
                      flow,
                      account,
                      diagnosis.neighbours(),
                      diagnosis.add(new DnsErrorDetector(flow))));
      dns.message(from, message);
    } else if (message.protocol().equals("tls")) {
      tls = tls != null ? tls : diagnosis.add(new TlsDetector(flow, diagnosis.connection()));
      tls.message(from, time, message);
      if (replies != null && text(message, "description").equals("close_notify")) {
        replies.closedTls(from);
      }
    }
    if (flow.tcp() && message.role() != Role.NONE && !message.carried()) {
      replies =
          replies != null
              ? replies
              : diagnosis.add(new ReplyDetector(flow, account, diagnosis.connection()));
      replies.message(from, message);
    }
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    unread(from);
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    unread(from);
  }

  @Override
  public void reclaim() {
    if (dns != null) {
      dns.forgetQueries();
    }
    unread(Side.SERVER);
  }

  /** Any reply may have been among bytes that were not read. */
  private void unread(Side from) {
    if (replies != null && from == Side.SERVER) {
      replies.forgetRequests();
    }
  }
}
