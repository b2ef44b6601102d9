/** The UDP echo: which captured datagrams get their payload back, and the reply. */
@NullMarked
package dev.inspect.decoder.echo;

import org.jspecify.annotations.NullMarked;
