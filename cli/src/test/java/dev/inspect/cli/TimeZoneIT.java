package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.file.CaptureWriter;
import dev.inspect.cli.support.Inspect;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeZoneIT {
  /** Either side of New York's change in March 2024, and a day in July. */
  private static final List<Long> SECONDS = List.of(1710053999L, 1710054000L, 1720000000L);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GMT-8",
        "UTC0",
        "EST5",
        "JST-9",
        "GMT+05:30",
        "<+08>-8",
        "EST5EDT,M3.2.0,M11.1.0",
        "CET-1CEST,M3.5.0,M10.5.0/3",
        "America/New_York",
        ":Europe/Paris",
        "/usr/share/zoneinfo/Asia/Kathmandu",
        "JST",
        ""
      })
  void localTimeAgreesWithDate(String zone, @TempDir Path folder) throws IOException {
    Link link = new Link(Link.ETHERNET, null);
    StringBuilder dates = new StringBuilder();
    try (CaptureWriter writer = CaptureWriter.create(folder.resolve("f"), link)) {
      for (long second : SECONDS) {
        Frame frame = new Frame();
        frame.set(link, second * 1_000_000_000, new byte[14], 0, 14, 14);
        writer.write(frame);
        dates.append("date -d @" + second + " '+%F %T';");
      }
    }
    String set = "export TZ='" + zone + "'; ";
    assertEquals(
        Inspect.shell(set + dates).ok().out(),
        Inspect.shell(set + "./inspect --time date -r " + folder + "/f | cut -c-19").ok().out());
  }
}
