package dev.inspect.decoder.format.html;

/** A flow or a call that the page may list. */
interface Listed {
  void trim(Detail detail);

  /** About how many bytes of memory it holds. */
  long cost();
}
