package dev.inspect.capture;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Turns the system's word on a file into one line with the cause and the cure. */
public final class FileErrors {
  private FileErrors() {}

  public static CaptureException reading(Object file, IOException e) {
    String cure =
        e instanceof NoSuchFileException
            ? "check the path"
            : e instanceof AccessDeniedException
                ? "change its permissions, or use sudo"
                : "check that it is a readable file";
    return new CaptureException("cannot read " + file + " (" + reason(e) + "): " + cure, e);
  }

  public static CaptureException writing(Object file, IOException e) {
    String cure =
        e instanceof NoSuchFileException
            ? "make its folder first"
            : e instanceof FileSystemException
                ? "choose a place that you can write"
                : "free some space, or write somewhere else";
    return new CaptureException("cannot write " + file + " (" + reason(e) + "): " + cure, e);
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    return reason == null ? e.getClass().getSimpleName() : reason;
  }
}
