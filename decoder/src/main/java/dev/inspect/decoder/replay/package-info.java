/** Which packets of a recording are sent again, and when. */
@NullMarked
package dev.inspect.decoder.replay;

import org.jspecify.annotations.NullMarked;
