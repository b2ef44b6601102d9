#!/usr/bin/env bash
# coturn's clients ask it for their address, and for a relay to an echo server: over UDP, then TCP.
# Needs coturn.
turnserver -n -L 127.0.0.1 -E 127.0.0.1 -a -u alice:s3cret -r turn.test --no-tls --no-dtls --no-cli -m 1 \
  --allow-loopback-peers -b "$PWD/db" -l stdout --pidfile "$PWD/pid" >server.log 2>&1 &
turnutils_peer -L 127.0.0.1 -p 7000 >/dev/null &
await_port 3478
await_port 7000
await sh -c 'ss -Hlnu | grep -q 3478 && ss -Hlnt | grep -q 3478'
capture lo port 3478
turnutils_stunclient 127.0.0.1 >/dev/null
for way in -s -t; do
  turnutils_uclient $way -c -n 2 -l 50 -u alice -w s3cret -e 127.0.0.1 -r 7000 127.0.0.1 >/dev/null
done
