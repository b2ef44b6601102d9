/**
 * Redis. {@code RespReader} reads values, {@code RedisConnection} says what each is and pairs them,
 * and {@code RedisSecrets} knows where passwords stand. Servers also send each other snapshots and
 * the cluster bus.
 */
@NullMarked
package dev.inspect.decoder.protocol.redis;

import org.jspecify.annotations.NullMarked;
