/**
 * What every level of the pipeline gives. A {@link dev.inspect.decoder.record.TypedRecord} hands
 * its values to a {@link dev.inspect.decoder.record.FieldVisitor}, each under a {@link
 * dev.inspect.decoder.record.Field} that its owner declares once, in a {@link
 * dev.inspect.decoder.record.Schema}. Stages and formats take records as a {@link
 * dev.inspect.decoder.record.RecordSink}.
 */
@NullMarked
package dev.inspect.decoder.record;

import org.jspecify.annotations.NullMarked;
