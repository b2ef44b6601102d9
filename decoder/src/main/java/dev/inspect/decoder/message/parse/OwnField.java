package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One of a message's own fields, linked to the next. Most are never read, so it is one object. */
abstract class OwnField {
  @Nullable OwnField next;

  abstract void describe(FieldVisitor out);

  static OwnField of(Consumer<FieldVisitor> fields) {
    return new OwnField() {
      @Override
      void describe(FieldVisitor out) {
        fields.accept(out);
      }
    };
  }

  static OwnField text(Field field, String value) {
    return new OwnField() {
      @Override
      void describe(FieldVisitor out) {
        out.text(field, value);
      }
    };
  }

  static OwnField number(Field field, long value) {
    return new OwnField() {
      @Override
      void describe(FieldVisitor out) {
        out.number(field, value);
      }
    };
  }

  static OwnField flag(Field field) {
    return new OwnField() {
      @Override
      void describe(FieldVisitor out) {
        out.flag(field, true);
      }
    };
  }
}
