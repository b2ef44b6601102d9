package dev.inspect.relay;

import java.time.Duration;

/**
 * The bounds of a relay that users may set.
 *
 * @param connect how long one address of a target has to answer
 * @param idle how long a connection may carry nothing; zero is for ever
 * @param keepAlive the silence after which a TCP peer is probed; zero is never
 * @param drain how long open connections may go on after a stop
 * @param connections how many clients are served at once
 */
public record RelayLimits(
    Duration connect, Duration idle, Duration keepAlive, Duration drain, int connections) {}
