#!/usr/bin/env bash
# One chronyd asks another for the time, and then an address where none answers. No clock is set.
# Needs chrony.
peer
on_peer chronyd -d -x -u root 'local stratum 3' 'allow' 'cmdport 0' 'bindcmdaddress /' "pidfile $PWD/server.pid" 2>server.log &
await on_peer sh -c 'ss -Hlnu | grep -q :123'
capture veth0 udp
chronyd -Q -u root -t 20 'server 10.0.0.2 iburst maxsamples 2' "pidfile $PWD/client.pid" 2>/dev/null || true
on_peer chronyd -Q -u root -t 2 'server fd00::1 iburst' "pidfile $PWD/client.pid" 2>/dev/null || true
