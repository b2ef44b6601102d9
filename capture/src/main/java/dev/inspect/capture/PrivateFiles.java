package dev.inspect.capture;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Creates files for captured bytes, which only their owner may read. */
public final class PrivateFiles {
  private static final Set<PosixFilePermission> OWNER =
      PosixFilePermissions.fromString("rw-------");

  private PrivateFiles() {}

  /** Opens a file for writing, with mode 0600. A device or a FIFO keeps its own mode. */
  public static OutputStream open(Path file, StandardOpenOption... options)
      throws CaptureException {
    Set<StandardOpenOption> all = new HashSet<>(List.of(options));
    all.add(StandardOpenOption.WRITE);
    try {
      if (!all.contains(StandardOpenOption.CREATE_NEW) && Files.isRegularFile(file)) {
        Files.setPosixFilePermissions(file, OWNER);
      }
      return Channels.newOutputStream(
          Files.newByteChannel(file, all, PosixFilePermissions.asFileAttribute(OWNER)));
    } catch (IOException e) {
      throw FileErrors.writing(file, e);
    }
  }

  /** Makes a folder, with mode 0700, unless it is there. */
  public static void createFolder(Path folder) throws CaptureException {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(
            folder,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
    } catch (FileAlreadyExistsException e) {
      throw new CaptureException(folder + " is not a folder: name a folder, or a new path", e);
    } catch (IOException e) {
      throw FileErrors.writing(folder, e);
    }
  }
}
