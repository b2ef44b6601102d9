#!/usr/bin/env bash
# Kafka's broker on an unusual port. kcat speaks the older versions: a login, plain and compressed records, a
# write that wants no reply, one that is too large, and a fetch. Kafka's own clients speak the flexible ones.
# Needs kcat.
# Maven: org.apache.kafka:kafka_2.13:4.1.2
cat >server.properties <<PROPERTIES
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:6006
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://127.0.0.1:6004,SASL_PLAINTEXT://127.0.0.1:6005,CONTROLLER://127.0.0.1:6006
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT
sasl.enabled.mechanisms=PLAIN
listener.name.sasl_plaintext.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_shop="s3cret";
log.dirs=$PWD/data
message.max.bytes=500
PROPERTIES
cat >Client.java <<'JAVA'
import java.time.Duration;
import java.util.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

class Client {
  public static void main(String[] arguments) throws Exception {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", "127.0.0.1:6004", "enable.metrics.push", false, "enable.idempotence", false);
    try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      producer.send(new ProducerRecord<>("orders", "7", "saucer")).get();
    }
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.assign(List.of(new TopicPartition("orders", 0)));
      consumer.seekToBeginning(List.of());
      consumer.poll(Duration.ofSeconds(30));
    }
  }
}
JAVA
java=(java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx512m)
"${java[@]}" kafka.tools.StorageTool format -t c2FtcGxlLWNsdXN0ZXItMQ -c server.properties >/dev/null 2>&1
"${java[@]}" kafka.Kafka server.properties >server.log 2>&1 &
await_port 6004
kcat=(kcat -b 127.0.0.1:6004 -t orders -p 0)
echo kettle | "${kcat[@]}" -P
capture lo port 6004 or port 6005
printf 'teapot\ncup\n' | kcat -b 127.0.0.1:6005 -t orders -p 0 -P -X security.protocol=SASL_PLAINTEXT \
  -X sasl.mechanism=PLAIN -X sasl.username=shop -X sasl.password=s3cret
printf 'spoon %0100d\n' 0 | "${kcat[@]}" -P -z zstd -X acks=0
printf '%0600d\n' 0 | "${kcat[@]}" -P 2>/dev/null || true
"${kcat[@]}" -C -c 4 -q >/dev/null
"${java[@]}" Client.java 2>/dev/null
