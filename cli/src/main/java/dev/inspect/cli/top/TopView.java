package dev.inspect.cli.top;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Summary;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.view.top.Board;
import java.io.IOError;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Feeds a board on the pipeline's thread, while another thread shows it. */
public final class TopView implements PacketSink {
  private final Board board;
  private final Screen screen;
  private final boolean live;
  private final FutureTask<Void> shown;
  private boolean started;
  private volatile boolean finishing;

  private TopView(Board board, Screen screen, boolean live) {
    this.board = board;
    this.screen = screen;
    this.live = live;
    shown = new FutureTask<>(this::show, null);
  }

  /**
   * Opens the terminal. It is left as it is until the run begins, so that messages stay readable.
   */
  public static PacketSink open(Board board, boolean live, boolean problemsOnly, boolean color)
      throws CaptureException {
    Palette palette = new Palette(color, Tty.unicode());
    Screen screen = new Screen(board, new Tty(), palette, new Controls(problemsOnly));
    Shutdown.onSignal(screen::stop);
    return new TopView(board, screen, live);
  }

  private void show() {
    try {
      screen.run();
    } catch (IOException | IOError expected) {
      // The terminal has hung up, which ends the run as quitting does.
    } finally {
      if (!finishing) {
        // The pipeline may be blocked on a silent stdin. Exiting stops it, as a signal would.
        new Thread(() -> System.exit(0), "quit").start();
      }
    }
  }

  private void start() {
    if (!started) {
      started = true;
      new Thread(shown, "top").start();
    }
  }

  @Override
  public void packet(Packet packet) {
    board.packet(packet);
    start();
  }

  @Override
  public void tick(long now) {
    board.tick(now);
  }

  @Override
  public void flush() throws IOException {
    board.flush();
    start();
  }

  /** The end of a file leaves its flows on the screen, until the user quits. */
  @Override
  public void finish() throws IOException {
    finishing = true;
    boolean stays = false;
    try {
      board.finish();
      stays = !live;
    } finally {
      if (!stays) {
        screen.stop();
      }
      start();
      awaitScreen();
    }
  }

  private void awaitScreen() throws InterruptedIOException {
    try {
      shown.get();
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    } catch (ExecutionException e) {
      throw new IllegalStateException("the screen failed: " + e.getCause(), e);
    }
  }

  @Override
  public void summarize(Summary summary) {
    board.summarize(summary);
  }
}
