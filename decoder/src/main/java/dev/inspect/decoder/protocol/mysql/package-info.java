/**
 * The client/server protocol of MySQL and MariaDB. Capability flags change many layouts, but a
 * capture often lacks the login, so each layout is told from the packet itself wherever it can be.
 */
@NullMarked
package dev.inspect.decoder.protocol.mysql;

import org.jspecify.annotations.NullMarked;
