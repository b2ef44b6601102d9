/**
 * The agent that makes Java's own TLS write a key log, for {@code inspect run}. It runs inside
 * other people's programs, so it keeps to Java 8, uses no library, changes no bytecode, and gives
 * up in silence. It has no nested classes, as its jar is made from a list of these two.
 */
@NullMarked
package dev.inspect.cli.agent;

import org.jspecify.annotations.NullMarked;
