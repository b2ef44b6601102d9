package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields that mean the same in several protocols. A protocol's own are in its descriptor. */
public final class MessageFields {
  public static final Field PROTOCOL = Field.text("protocol", "The application protocol.");

  /** Those that any message may have. */
  public static final Schema SHARED = new Schema();

  public static final Field ERROR =
      SHARED.add(Field.text("error", "What a reply says went wrong."));
  public static final Field ENCODED_LEN =
      SHARED.add(Field.number("encoded_len", "The payload's length before it was inflated."));
  public static final Field DECRYPTED = SHARED.add(CommonFields.DECRYPTED);
  public static final Field NEW_FLOW =
      SHARED.add(
          Field.number("new_flow", "On a `migration`: the flow that the connection has moved to."));
  static final Field STREAMING =
      SHARED.add(Field.flag("streaming", "The body follows in other records."));

  private MessageFields() {}
}
