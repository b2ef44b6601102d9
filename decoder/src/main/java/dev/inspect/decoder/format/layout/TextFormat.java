package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import org.jspecify.annotations.Nullable;

/** The format for people. It picks each record's layout. */
public final class TextFormat implements Format {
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
}
