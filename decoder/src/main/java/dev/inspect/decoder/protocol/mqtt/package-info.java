/** MQTT 3.1, 3.1.1 and 5. A packet is parsed on its own, then paired by its id, and worded. */
@NullMarked
package dev.inspect.decoder.protocol.mqtt;

import org.jspecify.annotations.NullMarked;
