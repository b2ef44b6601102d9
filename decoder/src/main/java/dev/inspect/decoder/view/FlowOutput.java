package dev.inspect.decoder.view;

import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;

/** Gives one flow's bytes, gaps and messages as records. */
public record FlowOutput(Flow flow, RecordSink records) implements MessageListener {
  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    boolean decrypted = flow.isDecrypted(from, offset);
    records.accept(new DataRecord(flow, from, time, offset, data, at, length, decrypted));
  }

  @Override
  public void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    records.accept(new DataRecord(flow, from, time, offset, data, at, length, true));
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    records.accept(new GapRecord(flow, from, time, offset, missing));
  }

  @Override
  public void message(Side from, long time, Message message) {
    records.accept(new MessageRecord(flow, from, time, new MessageContent(message, Masking.NONE)));
  }
}
