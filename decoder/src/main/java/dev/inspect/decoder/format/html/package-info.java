/**
 * A run as one web page. {@link dev.inspect.decoder.format.html.HtmlReport} observes every flow,
 * counts it in an overview, and keeps the flows and calls that matter most, in less detail as
 * memory fills. At the end they become JSON inside the page, whose scripts are this package's
 * resources. Those only ever set text, so nothing captured becomes markup.
 */
@NullMarked
package dev.inspect.decoder.format.html;

import org.jspecify.annotations.NullMarked;
