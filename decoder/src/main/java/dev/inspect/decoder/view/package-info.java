/**
 * Which level's records a run gives. A {@link dev.inspect.decoder.view.Query} names a {@link
 * dev.inspect.decoder.view.View}, {@link dev.inspect.decoder.view.Views} joins the levels that it
 * needs, and the {@link dev.inspect.decoder.view.Catalogue} knows the fields that come out.
 */
@NullMarked
package dev.inspect.decoder.view;

import org.jspecify.annotations.NullMarked;
