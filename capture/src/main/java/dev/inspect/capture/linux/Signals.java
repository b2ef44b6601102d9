package dev.inspect.capture.linux;

/** What Java leaves undone about signals. */
public final class Signals {
  private static final int INTERRUPT = 2;
  private static final int TERMINATE = 15;

  private Signals() {}

  /**
   * Undoes an ignored SIGINT. Java has its action ready for the signal even so, and one native
   * handler serves them all, so SIGTERM's is copied.
   */
  public static void heedInterrupt() {
    byte[] action = new byte[256];
    if (Libc.sigaction(TERMINATE, null, action) == 0) {
      Libc.sigaction(INTERRUPT, action, null);
    }
  }
}
