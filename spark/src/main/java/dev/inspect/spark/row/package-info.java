/**
 * Records as rows. {@link dev.inspect.spark.row.TableSchema} types the fields of the catalogue, a
 * {@link dev.inspect.spark.row.RowBuilder} fills the columns that a query reads, and a {@link
 * dev.inspect.spark.row.PushedFilter} turns records away before that.
 */
@NullMarked
package dev.inspect.spark.row;

import org.jspecify.annotations.NullMarked;
