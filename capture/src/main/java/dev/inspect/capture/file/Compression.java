package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.inspect.capture.CaptureException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Finds a stream's compression from its first bytes. */
final class Compression {
  /** 128 MiB, the most that zstd itself reads without being asked. */
  private static final int ZSTD_WINDOW_LOG = 27;

  /** Enough for xz -9, whose dictionary is 64 MiB. */
  private static final int XZ_MEMORY_KIB = 66 << 10;

  private static final int MAGIC = 4;

  private Compression() {}

  /** Takes over {@code raw}, and returns its bytes without their compression. */
  static InputStream open(InputStream raw) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, MAGIC);
    byte[] first = in.readNBytes(MAGIC);
    in.unread(first);
    Kind kind = first.length == MAGIC ? kind(i32(first, 0)) : null;
    return kind == null ? in : Libraries.open(kind, new BufferedInputStream(in, 1 << 16));
  }

  /** Whether a stream from {@link #open} is a decompressor's. */
  static boolean decompresses(InputStream opened) {
    return !(opened instanceof PushbackInputStream);
  }

  enum Kind {
    GZIP,
    ZSTD,
    XZ,
    LZ4
  }

  static @Nullable Kind kind(int magic) {
    // Parallel zstd opens with a skippable frame, 0x184d2a5?.
    boolean zstd = magic == 0x28b52ffd || (magic & 0xf0ffffff) == 0x502a4d18;
    return switch (magic >>> 8) {
      case 0x1f8b08 -> Kind.GZIP;
      case 0xfd377a -> Kind.XZ;
      case 0x04224d -> Kind.LZ4;

      default -> zstd ? Kind.ZSTD : null;
    };
  }

  static CaptureException explain(String name, Throwable failure) {
    String reason =
        failure.getMessage() == null ? failure.getClass().getSimpleName() : failure.getMessage();
    String words = reason.toLowerCase(Locale.ROOT);
    if (failure instanceof EOFException
        || words.matches(".*(truncated|premature end|unexpected end).*")) {
      return new CaptureException(
          name + " is cut off inside its compressed data; what came before was read: copy it again",
          failure);
    }
    if (words.contains("memory")
        || failure instanceof OutOfMemoryError
        || failure instanceof LinkageError) {
      return new CaptureException(
          "cannot decompress "
              + name
              + " within the limits ("
              + reason
              + "): decompress it with its own tool, and pipe that into inspect -r -",
          failure);
    }
    return new CaptureException(
        name + " has damaged compressed data (" + reason + "): copy it again", failure);
  }

  /** Apart, so that a plain file loads none of the libraries. */
  private static final class Libraries {
    static InputStream open(Kind kind, InputStream in) throws IOException {
      return switch (kind) {
        case GZIP -> new GZIPInputStream(new NeverEmpty(in), 1 << 16);
        case ZSTD -> new ZstdInputStreamNoFinalizer(in).setLongMax(ZSTD_WINDOW_LOG);
        case XZ -> new XZInputStream(in, XZ_MEMORY_KIB);
        case LZ4 -> new FramedLZ4CompressorInputStream(in, true);
      };
    }
  }

  /** The JDK's gzip would take a pipe that is empty between two members for the end. */
  private static final class NeverEmpty extends FilterInputStream {
    NeverEmpty(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }
}
