#!/usr/bin/env bash
# Three datagrams to a UDP echo server over IPv6, and their replies.
socat UDP6-RECVFROM:8080,fork PIPE &
await_port 8080
capture lo
for text in 'Hello World' 'héllo, wörld' '{"sensor":"t1","celsius":21.5}'; do
  printf %s "$text" | socat -t 0.2 - 'UDP6:[::1]:8080' >/dev/null
done
