package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Operations;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.TimedRequest;
import dev.inspect.decoder.record.Field;

/** A request, as its response needs it. */
final class Exchange extends TimedRequest {
  static final int MAX_METHOD = 256;

  final String method;

  /** Whether the request turned out to be a gRPC call. */
  boolean grpc;

  Exchange(long time, String method, String target) {
    super(time, method + " " + target);
    this.method = method;
  }

  String target() {
    return label().substring(method.length() + 1);
  }

  @Override
  public String operation() {
    String target = target();
    if (grpc) {
      return Scan.shorten(target, MAX_METHOD);
    }
    int query = target.indexOf('?');
    return method
        + " "
        + Operations.withoutIds(query <= 0 ? target : target.substring(0, query), '/');
  }

  @Override
  public String protocol(String first) {
    return grpc ? Grpc.NAME : first;
  }

  @Override
  public boolean identifiedBy(Field field) {
    return field.name().equals(HttpFields.METHOD.name());
  }

  @Override
  protected long cost() {
    return super.cost() + Footprint.of(method);
  }
}
