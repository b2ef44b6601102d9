package dev.inspect.cli.top;

/** The keys that are not printable. Those with no character of their own are negative. */
final class Keys {
  static final int NONE = -1;
  static final int UP = -2;
  static final int DOWN = -3;
  static final int PAGE_UP = -4;
  static final int PAGE_DOWN = -5;
  static final int HOME = -6;
  static final int END = -7;
  static final int INTERRUPT = 3;
  static final int ESCAPE = 27;
  static final int DELETE = 127;

  private Keys() {}

  /** Names what follows {@code ESC [} or {@code ESC O}. */
  static int named(String sequence) {
    return switch (sequence) {
      case "A" -> UP;
      case "B" -> DOWN;
      case "5~" -> PAGE_UP;
      case "6~" -> PAGE_DOWN;
      case "H", "1~", "7~" -> HOME;
      case "F", "4~", "8~" -> END;
      default -> NONE;
    };
  }
}
