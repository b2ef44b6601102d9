package dev.inspect.decoder.message.http;

import dev.inspect.decoder.message.parse.Requests;

/** A request, as its response needs it. */
final class Exchange extends Requests.Request {
  final String method;

  Exchange(long time, String method, String target) {
    super(time, method + " " + target);
    this.method = method;
  }

  String target() {
    return label().substring(method.length() + 1);
  }
}
