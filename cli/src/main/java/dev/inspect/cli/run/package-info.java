/** The process around a pipeline: stdout and stderr, signals, timers and the closing summary. */
@NullMarked
package dev.inspect.cli.run;

import org.jspecify.annotations.NullMarked;
