/**
 * {@code inspect run}. {@link dev.inspect.cli.child.RunCommand} opens a source, and a session
 * starts the command once nothing can be missed: with the user's environment, a private folder for
 * its keys, and a supervisor that passes signals on and gives its status.
 */
@NullMarked
package dev.inspect.cli.child;

import org.jspecify.annotations.NullMarked;
