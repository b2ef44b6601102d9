package dev.inspect.decoder.record;

/** The fields that mean the same in records of every level. */
public final class CommonFields {
  public static final Field TIME =
      Field.time(
          "time",
          "When it was sent; absent where the file has no time, or one outside the years 1678 to 2262.");
  public static final Field SRC =
      Field.address("src", "The sender's address; in a flow or a finding, the client's.");
  public static final Field SPORT = Field.number("sport", "The port of `src`.");
  public static final Field DST = Field.address("dst", "The other end's address.");
  public static final Field DPORT = Field.number("dport", "The port of `dst`.");
  public static final Field PROCESS =
      Field.text("process", "The local program, with `--process` or `--processes`.");
  public static final Field PID = Field.number("pid", "That program's process id.");
  public static final Field NOTES =
      Field.text("notes", "What is damaged or odd, in words.").repeated();

  /** What {@link FieldVisitor#payload} gives. */
  public static final Schema PAYLOAD = new Schema();

  public static final Field PAYLOAD_LEN =
      PAYLOAD.add(Field.number("payload_len", "How many bytes of payload are given."));
  public static final Field PAYLOAD_TEXT =
      PAYLOAD.add(Field.text("payload_text", "The payload, if it is valid UTF-8."));
  public static final Field PAYLOAD_HEX =
      PAYLOAD.add(
          Field.bytes("payload_hex", "The payload, if it is not; `--fields` can always have it."));

  public static final Field DECRYPTED = Field.flag("decrypted", "It took a key to read.");

  private CommonFields() {}
}
