/**
 * PostgreSQL's protocol, version 3. A parser for each end reads its messages, and the connection
 * between them holds the statements, and the queue of what the server has yet to answer.
 */
@NullMarked
package dev.inspect.decoder.protocol.postgres;

import org.jspecify.annotations.NullMarked;
