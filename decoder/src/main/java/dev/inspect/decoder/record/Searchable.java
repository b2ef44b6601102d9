package dev.inspect.decoder.record;

import dev.inspect.decoder.text.Finder;

/** A record with captured content, which {@code --grep} selects or leaves out. */
public interface Searchable extends TypedRecord {
  boolean contains(Finder finder);
}
