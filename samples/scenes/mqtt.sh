#!/usr/bin/env bash
# Mosquitto's clients speak MQTT 3.1, 3.1.1 and 5 to its broker on an unusual port: each quality of
# service, properties, a will and a wrong password. Needs mosquitto and mosquitto-clients.
mosquitto_passwd -c -b passwords sensor s3cret
printf '%s\n' 'user root' 'listener 6002 127.0.0.1' "password_file $PWD/passwords" 'log_type all' >mosquitto.conf
mosquitto -c mosquitto.conf 2>server.log &
await_port 6002
capture lo
login=(-h 127.0.0.1 -p 6002 -u sensor -P s3cret)
mosquitto_sub "${login[@]}" -V 5 -i screen -q 1 -t 'rooms/+/heat' -t alarms -C 3 >/dev/null &
subscriber=$!
await grep -q SUBACK server.log
mosquitto_pub "${login[@]}" -V 31 -i old -t rooms/1/heat -m 19.5
mosquitto_pub "${login[@]}" -V 311 -i hall -q 2 -r -t rooms/2/heat -m 21 --will-topic alarms --will-payload gone
mosquitto_pub "${login[@]}" -V 5 -i attic -q 1 -t rooms/3/heat -m '{"celsius":17}' \
  -D publish content-type application/json -D publish user-property unit C -D publish topic-alias 1
wait "$subscriber"
mosquitto_pub -h 127.0.0.1 -p 6002 -u sensor -P wrong -V 5 -i thief -t alarms -m off 2>/dev/null || true
