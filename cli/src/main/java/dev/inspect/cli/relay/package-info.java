/** The commands that stand in the path of traffic: proxy and tunnel. */
@NullMarked
package dev.inspect.cli.relay;

import org.jspecify.annotations.NullMarked;
