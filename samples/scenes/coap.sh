#!/usr/bin/env bash
# libcoap's client and server: discovery, a PUT, blocks, a late reply, an observation, and an error.
# Needs libcoap3-bin.
coap-server-notls -A 127.0.0.1 >/dev/null 2>&1 &
await_port 5683
capture lo udp
ask() {
  coap-client-notls "${@:2}" "coap://127.0.0.1/$1" >/dev/null 2>&1
}
ask .well-known/core -b 128
ask example_data -m put -t json -e '{"on":true}'
ask 'async?1'
ask time -s 2
ask 'lamps/7?token=s3cret' -N
