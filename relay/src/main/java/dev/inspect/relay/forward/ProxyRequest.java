package dev.inspect.relay.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The head of a request to a proxy (RFC 9112, sections 3.2.2 and 3.2.3).
 *
 * @param destination where it asks to go, or null if that cannot be told for certain
 * @param original the head as the client sent it, with one char for each byte
 * @param head the head to send on
 */
record ProxyRequest(
    @Nullable Destination destination, HttpMethod method, String original, String head) {
  static final ProxyRequest MALFORMED = new ProxyRequest(null, HttpMethod.GET, "", "");

  private static final int HTTP_PORT = 80;
  private static final Pattern ABSOLUTE =
      Pattern.compile(
          "(?:http|ws)://([^/?#]*)([^#]*).*", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

  static ProxyRequest of(HttpRequest request) {
    HttpMethod method = request.method();
    String original = write(request, request.uri());
    if (method.equals(HttpMethod.CONNECT)) {
      return new ProxyRequest(
          Destination.parse(request.uri(), Destination.NO_DEFAULT), method, original, "");
    }
    Matcher url = ABSOLUTE.matcher(request.uri());
    HttpHeaders headers = request.headers();
    Destination destination = url.matches() ? Destination.parse(url.group(1), HTTP_PORT) : null;
    if (destination == null
        || (headers.contains(HttpHeaderNames.TRANSFER_ENCODING)
            && !HttpUtil.isTransferEncodingChunked(request))) {
      return new ProxyRequest(null, method, original, "");
    }
    // The URL is what gets checked, so no other Host may choose among the server's sites.
    List<String> hosts = headers.getAll(HttpHeaderNames.HOST);
    if (hosts.size() != 1 || !destination.equals(Destination.parse(hosts.get(0), HTTP_PORT))) {
      headers.set("Host", url.group(1));
    }
    headers.remove("Proxy-Connection").remove(HttpHeaderNames.PROXY_AUTHORIZATION);
    String path = url.group(2).startsWith("/") ? url.group(2) : "/" + url.group(2);
    return new ProxyRequest(destination, method, original, write(request, path));
  }

  private static String write(HttpRequest request, String target) {
    StringBuilder head = new StringBuilder(request.method().name());
    head.append(' ').append(target).append(' ').append(request.protocolVersion()).append("\r\n");
    for (Map.Entry<String, String> header : request.headers()) {
      head.append(header.getKey()).append(": ").append(header.getValue()).append("\r\n");
    }
    return head.append("\r\n").toString();
  }

  boolean isConnect() {
    return method.equals(HttpMethod.CONNECT);
  }

  byte[] bytes() {
    return head.getBytes(ISO_8859_1);
  }
}
