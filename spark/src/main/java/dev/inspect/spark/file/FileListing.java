package dev.inspect.spark.file;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;

/** Finds the files that paths name, by the rules of Spark's own file sources. */
public final class FileListing {
  private final Configuration hadoop;
  private final boolean recursive;
  private final PathFilter wanted;
  private final Map<URI, StoredFile> found = new TreeMap<>();

  private FileListing(Configuration hadoop, boolean recursive, PathFilter wanted) {
    this.hadoop = hadoop;
    this.recursive = recursive;
    this.wanted = wanted;
  }

  /**
   * Lists each file once, in the order of their paths. A path that matches nothing is an error.
   *
   * @param paths files, folders and globs
   * @param recursive whether a folder's folders are searched too
   * @param names a glob that a file's name must match
   */
  public static List<StoredFile> list(
      Configuration hadoop, List<String> paths, boolean recursive, String names)
      throws IOException {
    FileListing listing = new FileListing(hadoop, recursive, new GlobFilter(names));
    for (String path : paths) {
      listing.expand(new Path(path));
    }
    return List.copyOf(listing.found.values());
  }

  private void expand(Path glob) throws IOException {
    FileSystem system = glob.getFileSystem(hadoop);
    List<FileStatus> matches = matches(system, glob);
    if (matches.isEmpty()) {
      throw new FileNotFoundException(
          "no file matches " + system.makeQualified(glob) + ": check the path");
    }
    int files = 0;
    for (FileStatus match : matches) {
      // What is hidden is read only if it is named.
      if (!hidden(match.getPath()) || hidden(glob)) {
        files += add(system, match);
      }
    }
    if (files == 0) {
      throw new FileNotFoundException(
          "no file is in "
              + system.makeQualified(glob)
              + ": check the path and pathGlobFilter, or for deeper folders set recursiveFileLookup");
    }
  }

  private static List<FileStatus> matches(FileSystem system, Path glob) throws IOException {
    try {
      FileStatus[] matches = system.globStatus(glob);
      return matches == null ? List.of() : List.of(matches);
    } catch (IllegalArgumentException e) {
      // Hadoop's globs take a colon in a name for the end of a scheme, but its listings do not.
      if (!(e.getCause() instanceof URISyntaxException) || glob.getParent() == null) {
        throw e;
      }
      List<FileStatus> matches = new ArrayList<>();
      for (FileStatus folder : matches(system, glob.getParent())) {
        if (folder.isDirectory()) {
          matches.addAll(
              List.of(system.listStatus(folder.getPath(), new GlobFilter(glob.getName()))));
        }
      }
      return matches;
    }
  }

  private int add(FileSystem system, FileStatus status) throws IOException {
    if (!status.isDirectory()) {
      if (!wanted.accept(status.getPath())) {
        return 0;
      }
      found.put(status.getPath().toUri(), StoredFile.of(status));
      return 1;
    }
    int files = 0;
    for (FileStatus child : system.listStatus(status.getPath())) {
      if (!hidden(child.getPath()) && (recursive || !child.isDirectory())) {
        files += add(system, child);
      }
    }
    return files;
  }

  private static boolean hidden(Path path) {
    String name = path.getName();
    return name.startsWith(".") || name.startsWith("_") || name.endsWith("._COPYING_");
  }
}
