package dev.inspect.decoder.protocol.http;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The services and types of compiled {@code .proto} files. A type's name starts with a dot. */
public final class DescriptorSet {
  private static final int MAX_FILE = 32 << 20;
  private static final String HOW = "make one with: protoc --include_imports -o FILE *.proto";

  private final Map<String, MethodDescriptorProto> methods = new HashMap<>();
  private final Map<String, Map<Integer, FieldDescriptorProto>> messages = new HashMap<>();
  private final Map<String, Map<Integer, String>> enums = new HashMap<>();

  /** Makes the set of a run that was given none. */
  DescriptorSet() {}

  /** Reads files that {@code protoc -o} or {@code buf build} wrote. */
  public static DescriptorSet read(List<Path> files) throws IOException {
    DescriptorSet set = new DescriptorSet();
    for (Path file : files) {
      parse(file).getFileList().forEach(set::add);
    }
    if (set.isEmpty()) {
      throw new CaptureException(
          files.get(0) + " describes no service, so no message's type is known");
    }
    return set;
  }

  private static FileDescriptorSet parse(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_FILE + 1);
    } catch (IOException e) {
      throw FileErrors.reading(file, e);
    }
    if (bytes.length > MAX_FILE) {
      throw new CaptureException(
          file + " is larger than a descriptor set may be (" + (MAX_FILE >> 20) + " MiB)");
    }
    FileDescriptorSet set;
    try {
      set = FileDescriptorSet.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new CaptureException(file + " is not a descriptor set; " + HOW, e);
    }
    if (set.getFileCount() == 0) {
      throw new CaptureException(file + " is not a descriptor set; " + HOW);
    }
    return set;
  }

  private void add(FileDescriptorProto file) {
    String scope = file.getPackage().isEmpty() ? "" : file.getPackage() + ".";
    for (ServiceDescriptorProto service : file.getServiceList()) {
      for (MethodDescriptorProto method : service.getMethodList()) {
        methods.put(scope + service.getName() + "/" + method.getName(), method);
      }
    }
    add("." + scope, file.getMessageTypeList(), file.getEnumTypeList());
  }

  private void add(String scope, List<DescriptorProto> types, List<EnumDescriptorProto> choices) {
    for (DescriptorProto type : types) {
      Map<Integer, FieldDescriptorProto> fields = new HashMap<>();
      type.getFieldList().forEach(field -> fields.put(field.getNumber(), field));
      messages.put(scope + type.getName(), fields);
      add(scope + type.getName() + ".", type.getNestedTypeList(), type.getEnumTypeList());
    }
    for (EnumDescriptorProto choice : choices) {
      Map<Integer, String> names = new HashMap<>();
      choice.getValueList().forEach(value -> names.putIfAbsent(value.getNumber(), value.getName()));
      enums.put(scope + choice.getName(), names);
    }
  }

  boolean isEmpty() {
    return methods.isEmpty();
  }

  /** Returns the type of a method's requests or responses, or "". A proxy may prefix the path. */
  String typeOf(String path, boolean request) {
    MethodDescriptorProto method =
        methods.get(path.substring(path.lastIndexOf('/', path.lastIndexOf('/') - 1) + 1));
    return method == null ? "" : request ? method.getInputType() : method.getOutputType();
  }

  /** Says why the messages of a type that {@link #typeOf} gave have no names, or returns null. */
  @Nullable String lack(String type) {
    if (isEmpty() || messages.containsKey(type)) {
      return null;
    }
    return type.isEmpty()
        ? "--proto lacks this method"
        : "--proto lacks " + type.substring(1) + ": use protoc --include_imports";
  }

  @Nullable FieldDescriptorProto field(String type, int number) {
    return messages.getOrDefault(type, Map.of()).get(number);
  }

  @Nullable String constant(String type, int number) {
    return enums.getOrDefault(type, Map.of()).get(number);
  }
}
