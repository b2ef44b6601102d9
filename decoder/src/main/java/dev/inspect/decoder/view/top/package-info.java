/**
 * What the full-screen view shows, with no terminal in it. One thread gives a {@link
 * dev.inspect.decoder.top.Board} packets, and any other takes snapshots.
 */
@NullMarked
package dev.inspect.decoder.view.top;

import org.jspecify.annotations.NullMarked;
