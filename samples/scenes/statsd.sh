#!/usr/bin/env bash
# Python's statsd client, and Datadog's for Java with its tags, an event and a check. A StatsD server
# says nothing, so socat stands in for it. Needs python3-statsd and socat.
# Maven: com.datadoghq:java-dogstatsd-client:4.4.3
socat -u UDP4-RECV:8125 /dev/null &
await_port 8125
capture lo
/usr/bin/python3 - <<'PYTHON'
import statsd
plain = statsd.StatsClient("127.0.0.1", prefix="shop")
plain.incr("orders")
with plain.pipeline() as batch:
    batch.timing("checkout", 12.5)
    batch.gauge("carts", -3, delta=True)
    batch.set("users", "alice")
PYTHON
cat >Tagged.java <<'JAVA'
import com.timgroup.statsd.*;

class Tagged {
  public static void main(String[] arguments) {
    try (StatsDClient client = new NonBlockingStatsDClientBuilder().hostname("127.0.0.1")
        .enableTelemetry(false).enableAggregation(false).originDetectionEnabled(false).blocking(true).build()) {
      client.histogram("shop.price", 24.95, "env:prod", "sale");
      client.recordEvent(Event.builder().withTitle("Deployed").withText("version 2").build(), "env:prod");
      client.serviceCheck(ServiceCheck.builder().withName("shop.db")
          .withStatus(ServiceCheck.Status.CRITICAL).withMessage("no route").build());
    }
  }
}
JAVA
java Tagged.java
