#!/usr/bin/env bash
# A 3,000-byte datagram in fragments over IPv4 and over IPv6, and one with a hop-by-hop header.
peer
on_peer socat -u UDP6-RECV:8080 /dev/null &
await on_peer sh -c 'ss -Hlnu | grep -q 8080'
capture veth0
/usr/bin/python3 - <<'PYTHON'
import socket, time
payload = "".join(f"{i:04d} " for i in range(600)).encode()
socket.socket(socket.AF_INET, socket.SOCK_DGRAM).sendto(payload, ("10.0.0.2", 8080))
six = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
six.sendto(payload, ("fd00::2", 8080))
time.sleep(0.2)
six.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_HOPOPTS, bytes([0, 0, 5, 2, 0, 0, 1, 0]))
six.sendto(b"with a router alert", ("fd00::2", 8080))
PYTHON
