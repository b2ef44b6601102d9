package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.format.ForkableFormat;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import org.jspecify.annotations.Nullable;

/** The format for people. It picks each record's layout. */
public final class TextFormat implements ForkableFormat {
  private final TextWriter out;
  private final PacketLayout packets;
  private @Nullable GroupLayout groups;
  private final FlowColumns columns = new FlowColumns();
  private final FlowLayout flows = new FlowLayout(columns);

  private TextFormat(Buffer buffer, TextOptions options, Terminal terminal) {
    out = new TextWriter(buffer, options, terminal);
    packets = new PacketLayout(out);
  }

  public static Format.Factory of(TextOptions options) {
    return of(options, Terminal.NONE);
  }

  public static Format.Factory of(TextOptions options, Terminal terminal) {
    return buffer -> new TextFormat(buffer, options, terminal);
  }

  @Override
  public void write(TypedRecord record) {
    out.measure();
    if (record instanceof PacketRecord packet) {
      packets.print(packet);
    } else {
      writeAboutFlow(record);
    }
  }

  private void writeAboutFlow(TypedRecord record) {
    if (record instanceof MessageRecord message) {
      columns.heading(message.flow(), message.time(), message.from(), out);
      MessageLayout.print(message, out);
    } else if (record instanceof DataRecord data) {
      columns.heading(data.flow(), data.time(), data.from(), out);
      StreamLayout.print(data, out);
    } else if (record instanceof GapRecord gap) {
      columns.heading(gap.flow(), gap.time(), gap.from(), out);
      StreamLayout.print(gap, out);
    } else if (record instanceof CallRecord call) {
      columns.heading(call.flow(), call.time(), call.from(), out);
      CallLayout.print(call, out);
    } else if (record instanceof FlowRecord flow) {
      flows.print(flow, out);
    } else if (record instanceof GroupRecord group) {
      groups = groups == null ? new GroupLayout() : groups;
      groups.print(group, out);
    } else if (record instanceof FindingRecord finding) {
      columns.heading(finding.flow(), finding.time(), Side.CLIENT, out);
      FlowLayout.print(finding.finding(), out);
    } else {
      record.describe(out.branch(0, "record"));
      out.endLine();
    }
  }

  /** A layout words a record by itself, and needs a call's two messages only to show them. */
  @Override
  public boolean reads(Field field) {
    return CallRecord.holdsMessage(field) && (out.options().verbose() || !out.previews());
  }

  /**
   * A highlighter serves one thread, a terminal may change its width, and a delta never settles.
   */
  @Override
  public @Nullable ForkableFormat fork(Buffer other) {
    TextOptions options = out.options();
    out.measure();
    boolean highlights = options.color() && options.highlight() != null;
    return highlights || out.fitted() || options.time() == TextOptions.Time.DELTA
        ? null
        : new TextFormat(other, options, Terminal.NONE);
  }

  /** Only packets are written by forks. */
  private record State(PacketLine.Widths widths, long origin) {
    // A record's own equals is made at run time, which takes longer than many runs.
    @Override
    public boolean equals(Object other) {
      return other instanceof State that && widths.same(that.widths) && origin == that.origin;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(origin);
    }
  }

  @Override
  public Object state() {
    return new State(packets.line.widths(), out.times.origin);
  }

  @Override
  public void resume(Object state) {
    packets.line.resume(((State) state).widths);
    out.times.origin = ((State) state).origin;
  }

  @Override
  public boolean summarizes() {
    return out.previews();
  }
}
