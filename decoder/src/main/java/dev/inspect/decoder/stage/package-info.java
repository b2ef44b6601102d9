/**
 * What happens to records between a view and a format: grep, mask, limit. A stage knows nothing of
 * the level that feeds it. To add one, extend {@link dev.inspect.decoder.stage.Stage} and give it
 * its place in the pipeline.
 */
@NullMarked
package dev.inspect.decoder.stage;

import org.jspecify.annotations.NullMarked;
