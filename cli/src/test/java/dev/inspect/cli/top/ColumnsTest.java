package dev.inspect.cli.top;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.view.top.Row;
import java.util.List;
import java.util.Set;
import org.jline.utils.AttributedString;
import org.junit.jupiter.api.Test;

class ColumnsTest {
  private static final String IPV6 = "[2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff]:54321";

  private static Row row(String client, String process, Code... codes) {
    List<Finding> findings =
        List.of(codes).stream().map(code -> new Finding(code, "", List.of())).toList();
    return new Row(
        7,
        "tcp/http",
        client,
        "127.0.0.1:8080",
        process,
        "established",
        true,
        1500,
        0,
        List.of(0L),
        findings);
  }

  private static AttributedString line(Row row, int width) {
    return new Columns(new Palette(false, true), List.of(row), width).row(row);
  }

  @Test
  void eightyColumnsKeepAddressesAndThePidWhole() {
    String line = line(row("127.0.0.1:54321", "systemd-resolve 20093", Code.RESET), 80).toString();
    assertTrue(
        line.matches(".* 127.0.0.1:54321 127.0.0.1:8080 system[a-z-]*…? 20093 .* reset *"), line);
  }

  @Test
  void atEveryWidthAValueIsWholeOrMarkedOrAbsent() {
    Row row = row(IPV6, "日本語のサーバー 4194303", Code.WRITE_AFTER_CLOSE, Code.RESET);
    Set<String> whole =
        Set.of(
            "7",
            "TCP/HTTP",
            IPV6,
            "127.0.0.1:8080",
            "日本語のサーバー",
            "4194303",
            "-",
            "1.50",
            "kB",
            "established",
            "write_after_close,reset");
    for (int width = 4; width <= 200; width++) {
      AttributedString line = line(row, width);
      assertTrue(line.columnLength() <= width, line::toString);
      for (String word : line.toString().strip().split(" +", -1)) {
        assertTrue(
            whole.contains(word) || word.startsWith("…") || word.endsWith("…"), line::toString);
      }
    }
    assertFalse(line(row, 200).toString().contains("…"));
  }
}
