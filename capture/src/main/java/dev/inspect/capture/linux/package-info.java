/**
 * What Java has no call for, through JNA: interfaces, namespaces, privileges, and sockets that
 * choose their source address.
 */
@NullMarked
package dev.inspect.capture.linux;

import org.jspecify.annotations.NullMarked;
