package dev.inspect.cli.ask;

import dev.inspect.cli.support.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Asks tshark many things in one run. */
final class Tshark {
  private static final String LISTENERS =
      """
      local index = 0
      for expression in io.lines("%s") do
        local mine = index
        local known, tap = pcall(Listener.new, "frame", expression)
        if known then
          function tap.packet(info) print(mine .. " " .. info.number) end
        else
          print(mine .. " -1")
        end
        index = index + 1
      end
      """;

  private Tshark() {}

  private static List<String> run(Path capture, List<String> arguments) {
    List<String> command = new ArrayList<>(List.of("tshark", "-n", "-r", capture.toString()));
    // Else each direction of the media that SDP announces has a stream number of its own.
    command.addAll(List.of("-o", "sdp.establish_conversation:FALSE"));
    command.addAll(arguments);
    return Child.start(command).finish().ok().lines();
  }

  /** Returns the frames that each display filter selects, or -1 alone if it is refused. */
  static List<List<Long>> select(Path capture, List<String> expressions, Path folder)
      throws IOException {
    Path list = Files.write(folder.resolve("expressions"), expressions);
    Path script = Files.writeString(folder.resolve("select.lua"), LISTENERS.formatted(list));
    List<List<Long>> frames = new ArrayList<>();
    expressions.forEach(unused -> frames.add(new ArrayList<>()));
    for (String line : run(capture, List.of("-q", "-X", "lua_script:" + script))) {
      String[] words = line.split(" ", -1);
      frames.get(Integer.parseInt(words[0])).add(Long.parseLong(words[1]));
    }
    return frames;
  }

  /** Returns for each frame the values of each field, with {@code |} between repeats. */
  static List<String[]> fields(Path capture, List<String> names) {
    List<String> arguments = new ArrayList<>(List.of("-T", "fields", "-E", "aggregator=|"));
    names.forEach(name -> arguments.addAll(List.of("-e", name)));
    return run(capture, arguments).stream().map(line -> line.split("\t", -1)).toList();
  }
}
