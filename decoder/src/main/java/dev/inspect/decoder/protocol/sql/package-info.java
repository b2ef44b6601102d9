/**
 * What the SQL databases share: a statement's text, masked or without its literals; prepared
 * statements; the rows of a result; and the words and fields of their messages.
 */
@NullMarked
package dev.inspect.decoder.protocol.sql;

import org.jspecify.annotations.NullMarked;
