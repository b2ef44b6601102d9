#!/usr/bin/env bash
# A datagram inside a VXLAN tunnel, seen on the link under it.
peer
host=1
for run in env on_peer; do
  $run ip link add overlay address "02:00:00:00:01:0$host" type vxlan id 42 remote "10.0.0.$((3 - host))" dstport 4789
  $run ip link set overlay addrgenmode none up
  $run ip address add "192.168.42.$host/24" dev overlay
  host=2
done
on_peer socat UDP4-RECVFROM:8080,fork PIPE &
await on_peer sh -c 'ss -Hlnu | grep -q 8080'
capture veth0 udp
printf 'through the tunnel' | socat -t 0.3 - UDP4:192.168.42.2:8080 >/dev/null
