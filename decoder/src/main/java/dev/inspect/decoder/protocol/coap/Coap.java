package dev.inspect.decoder.protocol.coap;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** CoAP (RFC 7252). Its header is too short to tell it by, so it goes by its port. */
public final class Coap implements DatagramProtocol {
  static final String NAME = "coap";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return CoapMessage.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(5683);
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of("A\1\0\7t\265lamps\0017", "aE\0\7t\300\377on");
  }

  @Override
  public boolean mayStartWith(int first) {
    return false;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return false;
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return CoapMessage.read(data, at, end) != null;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new CoapSession(account);
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    CoapMessage message = CoapMessage.read(data, at, end);
    return message != null && message.maskedSummary().show("CoAP", message.failed(), out);
  }
}
