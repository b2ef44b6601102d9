package dev.inspect.spark.row;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldType;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The columns of a view: the fields of the catalogue, and where each row came from. */
public final class TableSchema {
  public static final String FILE = "file";
  public static final String RING = "ring";

  /** Spark's timestamps end at microseconds. */
  public static final String TIME_NS = "time_ns";

  private TableSchema() {}

  public static StructType of(View view) {
    List<Field> fields = new ArrayList<>();
    for (Catalogue.RecordType type : Catalogue.TYPES) {
      // Only a live source gives findings as records of their own.
      if (type.views().contains(view) && !type.name().equals("finding")) {
        fields.addAll(type.whole().fields());
      }
    }
    StructType columns =
        struct(fields, List.of())
            .add(TIME_NS, DataTypes.LongType, true, "The time in nanoseconds since 1970.")
            .add(FILE, DataTypes.StringType, true, "The capture file.");
    return view == View.PACKETS
        ? columns
        : columns.add(RING, DataTypes.StringType, true, "The files within which flow counts.");
  }

  /** {@code open} holds the objects that we are in, as one may hold itself. */
  private static StructType struct(List<Field> fields, List<Schema> open) {
    Map<String, List<Field>> byName = new LinkedHashMap<>();
    for (Field field : fields) {
      byName.computeIfAbsent(field.name(), name -> new ArrayList<>()).add(field);
    }
    List<StructField> columns = new ArrayList<>();
    byName.forEach(
        (name, declared) -> {
          StructField column = DataTypes.createStructField(name, type(declared, open), true);
          boolean oneMeaning = declared.stream().map(Field::meaning).distinct().count() == 1;
          columns.add(
              open.isEmpty() && oneMeaning
                  ? column.withComment(declared.get(0).meaning())
                  : column);
        });
    return DataTypes.createStructType(columns);
  }

  /** The type that holds every declaration of a name. Where none does, it is text. */
  private static DataType type(List<Field> declared, List<Schema> open) {
    Set<DataType> items = new HashSet<>();
    List<Schema> objects = new ArrayList<>();
    for (Field field : declared) {
      Schema members = field.members();
      if (members == null) {
        field.valueTypes().forEach(type -> items.add(simple(type)));
      } else {
        objects.add(members);
      }
    }
    long lists = declared.stream().filter(field -> field.type() == FieldType.LIST).count();
    if (!Collections.disjoint(objects, open) || (lists > 0 && lists < declared.size())) {
      return DataTypes.StringType;
    }
    if (!objects.isEmpty()) {
      List<Field> members = objects.stream().flatMap(each -> each.fields().stream()).toList();
      items.add(struct(members, Stream.concat(open.stream(), objects.stream()).toList()));
    }
    DataType item = items.size() == 1 ? items.iterator().next() : DataTypes.StringType;
    return lists > 0 ? DataTypes.createArrayType(item) : item;
  }

  private static DataType simple(FieldType type) {
    return switch (type) {
      case NUMBER -> DataTypes.LongType;
      case REAL, DURATION -> DataTypes.DoubleType;
      case TIME -> DataTypes.TimestampType;
      case FLAG -> DataTypes.BooleanType;
      case ADDRESS, TEXT, BYTES, LIST -> DataTypes.StringType;
      case OBJECT -> DataTypes.createMapType(DataTypes.StringType, DataTypes.StringType);
    };
  }
}
