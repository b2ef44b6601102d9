package dev.inspect.decoder.message.parse;

/**
 * Why a message is not whole.
 *
 * @param note what the message's record says
 * @param sent whether no more of it was sent, as far as the capture goes; if not, only we lack it
 */
public record Cutoff(String note, boolean sent) {
  /** The stream, or the capture, ended. */
  public static final Cutoff ENDED = new Cutoff("cut short", true);

  public static final Cutoff RESET = new Cutoff("reset", true);
  public static final Cutoff GAP = new Cutoff("cut by a gap", false);
  public static final Cutoff ERROR = new Cutoff("cut by an error", false);
  public static final Cutoff MEMORY = new Cutoff("cut to save memory", false);
}
