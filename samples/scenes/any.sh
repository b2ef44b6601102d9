#!/usr/bin/env bash
# Pings and a datagram with IPv4 options, as "tcpdump -i any" records them: Linux cooked v2.
capture any
ping -c 1 -s 24 -R 127.0.0.1 >/dev/null
ping -c 1 -s 24 ::1 >/dev/null
socat -u UDP4-RECV:8080 /dev/null &
await_port 8080
printf 'with options' | socat -u - UDP4:127.0.0.1:8080,ipoptions=x94040000
