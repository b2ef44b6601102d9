package dev.inspect.capture.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommentsTest {
  private static final Link NOTED = new Link(Link.ETHERNET, "eth0", 100, null, List.of("uplink"));

  @Test
  void aFrameKeepsItsCommentsUntilItIsPointedElsewhere() {
    Frame frame = Captures.frame(NOTED, 1, new byte[1]);
    frame.setComment("one");
    Frame copy = frame.copy();
    frame.addComment("two");
    Frame view = new Frame();
    view.set(frame);
    frame.set(NOTED, 2, new byte[1], 0, 1, 1);
    assertNull(frame.comment());
    assertEquals("one", copy.comment());
    assertEquals("one\ntwo", view.comment());
  }

  @Test
  void readsCommentsAndSecretsInBigEndian() throws IOException {
    byte[] file =
        Captures.hex(
            """
            0a0d0d0a 00000024 1a2b3c4d 00010000 ffffffffffffffff 00010001 73000000 00000024
            00000001 0000001c 00010000 00000000 00010001 69000000 0000001c
            0000000a 00000018 544c534b 00000003 6b657900 00000018  # secrets: "key"
            0000000a 00000014 544c534b 00000009 00000014           # longer than their block
            00000006 0000003c 00000000 00000000 00000001 00000001 00000001 ff000000
              00010001 61000000 00020004 00000001 00010002 62620000 0000003c
            00000006 0000002c 00000000 00000000 00000001 00000001 00000001 ff000000
              00010009 61000000 0000002c                           # longer than its block
            """);
    assertEquals(
        List.of(
            "section s",
            "secrets 544c534b key",
            "[i] [a, bb]",
            "[i] []",
            "1 block of secrets left out as damaged or over 32 MiB"),
        read(file));
  }

  @Property(seed = "1", tries = 30)
  void commentsReadBackAsWritten(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    List<String> written = new ArrayList<>();
    try (CaptureWriter writer = CaptureWriter.of(file, NOTED)) {
      for (int i = random.nextInt(20); i > 0; i--) {
        String text = "é\n".repeat(random.nextInt(random.nextInt(4) == 0 ? 21_000 : 5));
        if (random.nextInt(4) == 0) {
          writer.comment(text);
          written.add("section " + text);
        } else {
          long time = random.nextBoolean() ? Frame.NO_TIME : i;
          Frame frame = Captures.frame(NOTED, time, new byte[random.nextInt(200_000)]);
          frame.setComments(Collections.nCopies(random.nextInt(4), text));
          writer.write(frame);
          written.add("[uplink] " + frame.comments());
        }
      }
    }
    written.add("");
    assertEquals(written, read(file.toByteArray()));
  }

  @Test
  void aLongCommentIsPartedBetweenCharactersAndTooManyAreCounted() throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (CaptureWriter writer = CaptureWriter.of(file, NOTED)) {
      Frame frame = Captures.frame(NOTED, 1, new byte[1]);
      frame.setComment("é".repeat(32_768));
      writer.write(frame);
      frame.setComments(Collections.nCopies(20, "x".repeat(60_000)));
      writer.write(frame);
    }
    List<String> read = read(file.toByteArray());
    assertEquals("[uplink] [" + "é".repeat(32_767) + ", é]", read.get(0));
    assertEquals("3 comments left out, past the bound of 1 MiB", read.get(2));
  }

  @Test
  void pcapCountsTheCommentsThatItCannotHold(@TempDir Path folder) throws IOException {
    CaptureWriter writer = CaptureWriter.create(folder.resolve("out.pcap"), NOTED);
    try (writer) {
      writer.comment("whole");
      Frame frame = Captures.frame(NOTED, 1, new byte[1]);
      writer.write(frame);
      frame.setComment("this one");
      writer.write(frame);
    }
    Summary summary = new Summary();
    writer.summarize(summary);
    assertEquals(
        "3 comments left out, as pcap holds none (write a .pcapng file)", summary.toString());
  }

  /** Lists what the listener hears, each frame's comments, and last the summary. */
  private static List<String> read(byte[] bytes) throws IOException {
    List<String> heard = new ArrayList<>();
    try (CaptureFile file = Captures.open(bytes)) {
      file.addListener(
          new PcapngListener() {
            @Override
            public void sectionComment(String comment) {
              heard.add("section " + comment);
            }

            @Override
            public void secrets(int type, byte[] secrets) {
              heard.add("secrets %x %s".formatted(type, new String(secrets, UTF_8)));
            }
          });
      for (Frame frame = new Frame(); file.next(frame); ) {
        heard.add(frame.link().comments() + " " + frame.comments());
      }
      Summary summary = new Summary();
      file.summarize(summary);
      heard.add(summary.toString());
    }
    return heard;
  }
}
