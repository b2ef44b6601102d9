package dev.inspect.capture;

import java.io.IOException;

/** A failure whose message is one line for the user: the cause, then the cure. */
public class CaptureException extends IOException {
  private static final long serialVersionUID = 1L;

  public CaptureException(String message) {
    super(message);
  }

  public CaptureException(String message, Throwable cause) {
    super(message, cause);
  }
}
