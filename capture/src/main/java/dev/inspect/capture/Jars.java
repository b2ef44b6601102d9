package dev.inspect.capture;

/** Java opens each jar of the class path only when it first looks there for a class. */
public final class Jars {
  private Jars() {}

  /** Opens them all now, for a process that may later lack the right or the descriptors to. */
  public static void openAll() {
    var unused = ClassLoader.getSystemResource("a search that opens every jar");
  }
}
