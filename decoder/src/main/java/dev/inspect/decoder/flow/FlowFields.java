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

  private FlowFields() {}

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
