/**
 * CoAP over UDP. A token pairs a response with its request, and a message id pairs an
 * acknowledgement or a repeat.
 */
@NullMarked
package dev.inspect.decoder.protocol.coap;

import org.jspecify.annotations.NullMarked;
