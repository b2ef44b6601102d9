#!/usr/bin/env bash
# Nothing listens: UDP over IPv4 and IPv6 draws "port unreachable", and TCP a reset.
capture lo
printf 'anyone there?' | socat -t 0.2 - UDP4:127.0.0.1:8080 2>/dev/null || true
printf 'anyone there?' | socat -t 0.2 - 'UDP6:[::1]:8080' 2>/dev/null || true
curl -s http://127.0.0.1:8080/ || true
