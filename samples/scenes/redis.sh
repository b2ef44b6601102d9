#!/usr/bin/env bash
# redis-cli speaks RESP2 and RESP3 to redis-server on an unusual port: a password, an error, a
# transaction, a map, and a subscription. Needs redis-server and redis-tools.
redis-server --bind 127.0.0.1 --port 7000 --save '' --requirepass s3cret >/dev/null &
await_port 7000
capture lo
cli=(redis-cli -p 7000 --no-auth-warning -a s3cret)
{
  "${cli[@]}" SET greeting 'Hello World'
  printf '%s\r\n' 'GET greeting' 'GET nothing' 'INCR greeting' MULTI 'RPUSH list a b' 'LRANGE list 0 -1' EXEC \
    'HSET user name ada' 'ZADD scores 1.5 ada' | "${cli[@]}" --pipe || true
  "${cli[@]}" -3 HGETALL user
  "${cli[@]}" -3 ZSCORE scores ada
  "${cli[@]}" SUBSCRIBE news sport >subscriber.log &
  await grep -q sport subscriber.log
  "${cli[@]}" PUBLISH news extra
} >/dev/null 2>&1
