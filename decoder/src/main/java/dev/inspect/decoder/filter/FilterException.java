package dev.inspect.decoder.filter;

import dev.inspect.decoder.view.View;
import org.jspecify.annotations.Nullable;

/** An expression that cannot be used. The message has the cause and the cure. */
public final class FilterException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final int start;
  private final int end;
  private final @Nullable View impliedView;

  FilterException(String message, Token place, @Nullable View impliedView) {
    super(message);
    start = place.start();
    end = place.end();
    this.impliedView = impliedView;
  }

  FilterException(String message, Token place) {
    this(message, place, null);
  }

  /** The index in the expression of the first character at fault. */
  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  /** The view that a protocol's field asks for, if the fault is that it was used in another. */
  public @Nullable View impliedView() {
    return impliedView;
  }
}
