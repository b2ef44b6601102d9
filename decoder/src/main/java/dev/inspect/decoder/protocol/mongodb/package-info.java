/**
 * MongoDB's wire protocol. The BSON library is loaded at the first message, and only to write
 * documents as JSON.
 */
@NullMarked
package dev.inspect.decoder.protocol.mongodb;

import org.jspecify.annotations.NullMarked;
