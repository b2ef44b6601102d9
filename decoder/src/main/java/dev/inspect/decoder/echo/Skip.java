package dev.inspect.decoder.echo;

/** Why a datagram sent to a watched port got no reply. */
enum Skip {
  TUNNELLED("inside a tunnel"),
  TRUNCATED("truncated"),
  CORRUPT("corrupt"),
  OTHER_HOST("for another hardware address, as on a bridge's port"),
  NOT_UNICAST("broadcast or multicast"),
  NOT_LOCAL("not addressed to this host"),
  WATCHED_SOURCE("from a watched port"),
  SERVICE_SOURCE("from an echo-like service"),
  FORGED("a loopback address on another interface"),
  DUPLICATE("seen before on another interface"),
  RATE("over the rate limit"),
  SEND_FAILED("the kernel would not send the reply");

  final String text;

  Skip(String text) {
    this.text = text;
  }
}
