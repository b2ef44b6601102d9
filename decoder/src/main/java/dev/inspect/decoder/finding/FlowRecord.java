package dev.inspect.decoder.finding;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Ending;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowFields;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.TypedRecord;
import java.util.List;

/** A flow that is gone, with its findings. */
public record FlowRecord(Flow flow, List<Finding> findings) implements TypedRecord {
  public static final Schema SCHEMA = new Schema();

  private static final Field TYPE = SCHEMA.require(Field.recordType("flow"));

  static {
    SCHEMA.include(FlowFields.SCHEMA).add(FlowFields.NAT);
  }

  private static final Field DURATION =
      SCHEMA.add(
          Field.duration(
              "duration", "From the first packet, whose `time` this record has, to the last."));
  private static final Field PACKETS_SENT =
      SCHEMA.add(Field.number("packets_sent", "Packets from the client."));
  private static final Field PACKETS_RECEIVED =
      SCHEMA.add(Field.number("packets_received", "Packets to the client."));
  private static final Field BYTES_SENT =
      SCHEMA.require(
          Field.number("bytes_sent", "Payload from the client: each byte once, gaps included."));
  private static final Field BYTES_RECEIVED =
      SCHEMA.require(
          Field.number(
              "bytes_received", "Payload to the client, likewise, but for what is undelivered."));
  private static final Field RTT =
      SCHEMA.add(
          Field.duration(
              "rtt",
              "From the SYN to the handshake's last ACK, or to the SYN-ACK if there was none."));
  private static final Field STATE =
      SCHEMA.require(Field.choice("state", "How far it came.", State.values()));
  private static final Field CLOSED_BY =
      SCHEMA.add(
          Field.choice("closed_by", "The side that sent the first FIN or RST.", Side.values()));
  private static final Field BYTES_MISSING =
      SCHEMA.add(Field.number("bytes_missing", "The bytes in gaps, if any."));
  private static final Field BYTES_UNDELIVERED =
      SCHEMA.add(
          Field.number(
              "bytes_undelivered",
              "Bytes of either side that were never acknowledged, where a hole or a finding shows them lost."));
  private static final Field ENDED =
      SCHEMA.add(
          Field.choice(
              "ended",
              "Why it is gone; `reused` is said of its ports, and `stopped` of the run.",
              Ending.values()));
  private static final Field COMMUNITY_ID =
      SCHEMA.require(
          Field.text("community_id", "Community ID v1 with seed 0, as in Zeek and Suricata."));
  private static final Field FINDINGS =
      SCHEMA.require(
          Field.object("findings", "What went wrong, at most one of each code.", Finding.SCHEMA)
              .repeated());

  @Override
  public void describe(FieldVisitor out) {
    out.word(TYPE, "flow");
    FlowFields.describe(flow, flow.firstTime(), Side.CLIENT, out);
    FlowFields.describeTranslation(flow, out);
    if (flow.firstTime() != Frame.NO_TIME) {
      out.duration(DURATION, flow.duration());
    }
    out.number(PACKETS_SENT, flow.packets(Side.CLIENT));
    out.number(PACKETS_RECEIVED, flow.packets(Side.SERVER));
    out.number(BYTES_SENT, flow.bytes(Side.CLIENT));
    out.number(BYTES_RECEIVED, received());
    if (flow.rtt() >= 0) {
      out.duration(RTT, flow.rtt());
    }
    out.word(STATE, flow.state().word());
    Side closer = flow.closedBy();
    if (closer != null) {
      out.word(CLOSED_BY, closer.word());
    }
    describeDetail(out);
    out.beginList(FINDINGS);
    for (Finding finding : findings) {
      out.beginObject(Field.ITEM);
      finding.describe(out);
      out.endObject();
    }
    out.endList();
  }

  /** The server's payload, without what is known not to have reached the client. */
  public long received() {
    return flow.bytes(Side.SERVER) - undelivered(Side.SERVER);
  }

  /**
   * Bytes may be unacknowledged only because the capture ended; it takes more to call them lost.
   */
  private long undelivered(Side from) {
    if (findings.isEmpty() && flow.missing() == 0) {
      return 0;
    }
    boolean stranded =
        findings.stream().anyMatch(finding -> finding.code().strandsBytes())
            || (flow.missing() > 0 && !has(Code.CAPTURE_GAP));
    return stranded && flow.tcp() && flow.packets(from.other()) > 0
        ? Math.max(0, flow.bytes(from) - flow.acknowledged(from))
        : 0;
  }

  private long undelivered() {
    return undelivered(Side.CLIENT) + undelivered(Side.SERVER);
  }

  private boolean has(Code code) {
    for (int i = 0; i < findings.size(); i++) {
      if (findings.get(i).code() == code) {
        return true;
      }
    }
    return false;
  }

  /** The state in words for people, where TCP's own would seem to contradict a finding. */
  public String condition() {
    State state = flow.state();
    if (has(Code.UNREACHABLE)) {
      return "unreachable";
    } else if (has(Code.ACCEPT_QUEUE_FULL) && flow.bytes(Side.SERVER) == 0 && !state.over()) {
      return "not accepted";
    } else if (!state.over()
        && (has(Code.PEER_VANISHED) || (has(Code.MTU_BLACK_HOLE) && undelivered() > 0))) {
      return "stalled";
    }
    return has(Code.HALF_CLOSED) && state.over() ? state.word() + " late" : state.word();
  }

  /** Gives the fields of less interest. */
  public void describeDetail(FieldVisitor out) {
    if (undelivered() > 0) {
      out.number(BYTES_UNDELIVERED, undelivered());
    }
    if (flow.missing() > 0) {
      out.number(BYTES_MISSING, flow.missing());
    }
    Ending ending = flow.ending();
    if (ending != null) {
      out.word(ENDED, ending.word());
    }
    if (out.wants(COMMUNITY_ID)) {
      out.word(COMMUNITY_ID, flow.communityId());
    }
  }

  @Override
  public FlowRecord copy() {
    return this;
  }
}
