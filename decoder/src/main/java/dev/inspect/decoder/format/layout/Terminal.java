package dev.inspect.decoder.format.layout;

/** What text is fitted to. */
public interface Terminal {
  /** A pipe or a file, whose lines are as long as they come. */
  Terminal NONE =
      new Terminal() {
        @Override
        public int columns() {
          return 0;
        }

        @Override
        public int columnsOf(int codePoint) {
          return 1;
        }
      };

  /** The present width, or 0 if nothing is to be fitted. It is asked for every record. */
  int columns();

  /** How many columns a printable character takes. */
  int columnsOf(int codePoint);
}
