#!/usr/bin/env bash
# Metrics, a log line and binary data over IPv4 across a link, after ARP. Checksums are finished.
peer
ethtool -K veth0 tx off >/dev/null
on_peer socat -u UDP4-RECV:8125 /dev/null &
await on_peer sh -c 'ss -Hlnu | grep -q 8125'
capture veth0 not ip6
for text in 'api.requests:1|c\napi.latency:12|ms\n' '\e[31merror\e[0m: disk full' '\x00\x01\xde\xad\xbe\xef' '=1+1'; do
  printf %b "$text" | socat -u - UDP4:10.0.0.2:8125
done
