package dev.inspect.decoder.protocol.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumValueDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import dev.inspect.decoder.Samples;
import dev.inspect.decoder.message.parse.Payload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DescriptorSetTest {
  @TempDir Path folder;
  private DescriptorSet set;

  /** Each field is its type, which is also its name, and perhaps the name of that type. */
  @SuppressWarnings("LiteEnumValueOf") // Nothing renames the types of fields.
  private static DescriptorProto.Builder type(String name, String... fields) {
    DescriptorProto.Builder type = DescriptorProto.newBuilder().setName(name);
    for (String field : fields) {
      String[] words = (field + " ").split(" ", -1);
      type.addField(
          FieldDescriptorProto.newBuilder()
              .setNumber(type.getFieldCount() + 1)
              .setName(words[0])
              .setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)
              .setType(
                  FieldDescriptorProto.Type.valueOf("TYPE_" + words[0].toUpperCase(Locale.ROOT)))
              .setTypeName(words[1]));
    }
    return type;
  }

  @BeforeEach
  void describe() throws IOException {
    FileDescriptorSet files =
        FileDescriptorSet.newBuilder()
            .addFile(
                FileDescriptorProto.newBuilder()
                    .setPackage("google.protobuf")
                    .addMessageType(type("Any", "string", "bytes")))
            .addFile(
                FileDescriptorProto.newBuilder()
                    .addMessageType(
                        type(
                                "M",
                                "sint32",
                                "uint64",
                                "fixed32",
                                "float",
                                "enum .M.E",
                                "bytes",
                                "message .M",
                                "message .google.protobuf.Any")
                            .addEnumType(
                                EnumDescriptorProto.newBuilder()
                                    .setName("E")
                                    .addValue(
                                        EnumValueDescriptorProto.newBuilder()
                                            .setName("ON")
                                            .setNumber(1))))
                    .addService(
                        ServiceDescriptorProto.newBuilder()
                            .setName("S")
                            .addMethod(
                                MethodDescriptorProto.newBuilder()
                                    .setName("Get")
                                    .setInputType(".M")
                                    .setOutputType(".Other"))))
            .build();
    set = DescriptorSet.read(List.of(Files.write(folder.resolve("set"), files.toByteArray())));
  }

  private String read(String hex) {
    byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));
    return Protobuf.read(Payload.of(bytes, 0, bytes.length), set, set.typeOf("/prefix/S/Get", true))
        .oneLine();
  }

  @Test
  void valuesHaveTheirDeclaredTypes() {
    assertEquals(
        "{sint32: -2, uint64: 18446744073709551615, fixed32: 3212836864, float: -1.0, bytes: 0x6869}",
        read("0803 10ffffffffffffffffff01 1d000080bf 25000080bf 32026869"));
    assertEquals("{enum: ON, enum: 7, message: {sint32: 1}}", read("2a020107 3a020802"));
    assertEquals(
        "{message: {string: \"x/M\", bytes: {sint32: 1}}}", read("4209 0a03782f4d 12020802"));
  }

  @Test
  void whatDoesNotFitKeepsItsNumber() {
    assertEquals("{4: 1, 15: \"hi\"}", read("2001 7a026869"));
    assertEquals("--proto lacks this method", set.lack(set.typeOf("/S/Put", true)));
    assertEquals(
        "--proto lacks Other: use protoc --include_imports", set.lack(set.typeOf("/S/Get", false)));
  }

  @Property(tries = 500, seed = "3")
  void anyBytesAreSurvived(@ForAll byte[] bytes) throws IOException {
    DescriptorSet weather =
        DescriptorSet.read(List.of(Samples.all().get(0).resolveSibling("weather.protoset")));
    Protobuf named =
        Protobuf.read(Payload.of(bytes, 0, bytes.length), weather, ".demo.Description");
    assertEquals(
        Protobuf.read(Payload.of(bytes, 0, bytes.length), weather, "") == null, named == null);
  }

  @Test
  void aSourceFileIsRefusedWithTheCommandThatCompilesIt() throws IOException {
    for (String text : List.of("", "syntax = \"proto3\";\nmessage M {}\n")) {
      List<Path> files = List.of(Files.writeString(folder.resolve("m.proto"), text));
      assertTrue(
          assertThrows(IOException.class, () -> DescriptorSet.read(files))
              .getMessage()
              .contains("protoc --include_imports"));
    }
  }
}
