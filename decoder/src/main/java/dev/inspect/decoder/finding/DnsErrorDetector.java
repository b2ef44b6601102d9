package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Request;
import org.jspecify.annotations.Nullable;

/** {@code dns_error}: SERVFAIL or REFUSED. NXDOMAIN is an answer like any other. */
final class DnsErrorDetector extends Detector {
  private final Flow flow;
  private @Nullable Finding finding;

  DnsErrorDetector(Flow flow) {
    this.flow = flow;
  }

  void message(Side from, Message message) {
    String code = finding == null && message.failed() ? MessageEvidence.text(message, "rcode") : "";
    boolean refused = code.equals("REFUSED");
    if (refused || code.equals("SERVFAIL")) {
      Request request = message.request();
      long packet = flow.lastPacket();
      finding =
          Finding.of(
                  Code.DNS_ERROR,
                  flow.endpoint(from)
                      + " answered "
                      + (request == null ? "a query" : quote(request.label()))
                      + " with "
                      + code
                      + " "
                      + cite(packet)
                      + (refused
                          ? ": it does not serve that zone, or does not recurse for this client."
                          : ": it could not reach its upstream, or DNSSEC validation failed."),
                  packet)
              .sees(from.other(), "\"temporary failure in name resolution\"")
              .check(refused ? "that server's access rules and upstreams" : "that server's log");
    }
  }

  @Override
  long since() {
    return finding == null ? NEVER : ALREADY;
  }

  @Override
  Finding explain(long now) {
    return requireNonNull(finding);
  }
}
