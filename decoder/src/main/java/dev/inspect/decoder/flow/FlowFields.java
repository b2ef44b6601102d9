package dev.inspect.decoder.flow;

import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** The fields that say which flow a record is about. */
public final class FlowFields {
  public static final Schema SCHEMA = new Schema();

  private static final Field TIME = SCHEMA.add(CommonFields.TIME);
  private static final Field FLOW =
      SCHEMA.require(Field.number("flow", "The flow's number in this run, from 1."));
  private static final Field PROTO =
      SCHEMA.require(Field.choice("proto", "The transport.", List.of("tcp", "udp")));
  private static final Field SRC = SCHEMA.require(CommonFields.SRC);
  private static final Field SPORT = SCHEMA.require(CommonFields.SPORT);
  private static final Field DST = SCHEMA.require(CommonFields.DST);
  private static final Field DPORT = SCHEMA.require(CommonFields.DPORT);
  private static final Field PROCESS = SCHEMA.add(CommonFields.PROCESS);
  private static final Field PID = SCHEMA.add(CommonFields.PID);

  public static final Field SIDE =
      Field.choice("side", "Which end of the flow `src` is.", Side.values());

  private static final Schema ENDS = new Schema();

  static {
    List.of(SRC, SPORT, DST, DPORT).forEach(ENDS::require);
  }

  public static final Field NAT =
      Field.object(
          "nat",
          "The same two ends as the other direction shows them, where this host redirects the flow to itself.",
          ENDS);

  private FlowFields() {}

  /** Gives {@link #NAT}, if the flow has it. */
  public static void describeTranslation(Flow flow, FieldVisitor out) {
    Translation translation = flow.translation;
    if (translation != null) {
      byte[] address = new byte[16];
      FlowKey key = translation.key();
      boolean client = translation.across(flow.isLower(Side.CLIENT));
      out.beginObject(NAT);
      out.ip(SRC, address, 0, key.address(client, address));
      out.number(SPORT, key.port(client));
      out.ip(DST, address, 0, key.address(!client, address));
      out.number(DPORT, key.port(!client));
      out.endObject();
    }
  }

  /** Gives the time, the flow, its endpoints as {@code from} sends, and its program. */
  public static void describe(Flow flow, long time, Side from, FieldVisitor out) {
    byte[] address = new byte[16];
    out.time(TIME, time);
    out.number(FLOW, flow.id());
    out.word(PROTO, flow.proto());
    out.ip(SRC, address, 0, flow.address(from, address));
    out.number(SPORT, flow.port(from));
    out.ip(DST, address, 0, flow.address(from.other(), address));
    out.number(DPORT, flow.port(from.other()));
    String process = flow.process();
    if (process != null) {
      out.text(PROCESS, process);
      out.number(PID, flow.pid());
    }
  }
}
