package dev.inspect.spark.file;

import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureSplit;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A file as it was listed. Only so many bytes are ever read, so that a task gives the same rows
 * each time, though the file has grown.
 */
public record StoredFile(URI uri, long length, long modified) implements Serializable {
  private static final int SMALL_CHUNK = 16 << 10;

  /** The file system failed, which says nothing of the file, and may pass. */
  static final class StorageException extends IOException {
    private static final long serialVersionUID = 1L;

    StorageException(IOException cause) {
      super(cause.getMessage(), cause);
    }
  }

  public static StoredFile of(FileStatus status) {
    return new StoredFile(status.getPath().toUri(), status.getLen(), status.getModificationTime());
  }

  public Path path() {
    return new Path(uri);
  }

  public String name() {
    return path().toString();
  }

  CaptureFile open(Configuration hadoop) throws IOException {
    int chunk = (int) Math.max(SMALL_CHUNK, Math.min(CaptureFile.CHUNK / 4, length));
    return CaptureFile.of(name(), bytes(hadoop, 0), length, chunk);
  }

  /** Opens it for its first frame alone. */
  CaptureFile peek(Configuration hadoop) throws IOException {
    return CaptureFile.of(name(), bytes(hadoop, 0), length, SMALL_CHUNK);
  }

  CaptureFile open(Configuration hadoop, CaptureSplit split) throws IOException {
    return CaptureFile.of(name(), bytes(hadoop, split.start().offset()), split);
  }

  private InputStream bytes(Configuration hadoop, long offset) throws IOException {
    FSDataInputStream in = null;
    try {
      FileSystem system = path().getFileSystem(hadoop);
      FileStatus now = system.getFileStatus(path());
      if (now.getLen() < length) {
        throw replaced();
      }
      // Hadoop cannot name the checksum's file for a name with a colon, as in a time of day.
      if (system instanceof ChecksumFileSystem checked && path().getName().contains(":")) {
        system = checked.getRawFileSystem();
      }
      in = system.open(path());
      if (offset > 0) {
        in.seek(offset);
      }
      return new Listed(in, length - offset);
    } catch (IOException e) {
      if (in != null) {
        in.close();
      }
      throw classify(e);
    }
  }

  /** tcpdump's rings write over their oldest file. */
  FileNotFoundException replaced() {
    return new FileNotFoundException(name() + " has been overwritten since it was listed");
  }

  private static IOException classify(IOException e) {
    return e instanceof FileNotFoundException || e instanceof ChecksumException
        ? e
        : new StorageException(e);
  }

  /** The bytes that the file had when it was listed. */
  private final class Listed extends InputStream {
    private final InputStream in;
    private long left;

    Listed(InputStream in, long left) {
      this.in = in;
      this.left = left;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int at, int count) throws IOException {
      if (left <= 0) {
        return -1;
      }
      int read;
      try {
        read = in.read(into, at, (int) Math.min(count, left));
      } catch (IOException e) {
        throw classify(e);
      } catch (RuntimeException e) {
        throw new StorageException(new IOException(e));
      }
      if (read < 0) {
        throw replaced();
      }
      left -= read;
      return read;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
