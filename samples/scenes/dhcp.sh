#!/usr/bin/env bash
# dhclient gets a lease from dnsmasq and gives it back, over IPv4 and IPv6. Its first wish is refused.
# Needs dnsmasq-base and isc-dhcp-client.
peer
ip address add fe80::1/64 dev veth0 nodad
on_peer ip address add fe80::2/64 dev veth0 nodad
ethtool -K veth0 tx off >/dev/null
dnsmasq -d -C /dev/null -p 0 -i veth0 --dhcp-leasefile="$PWD/leases" --dhcp-authoritative --no-ping \
  -F 10.0.0.50,10.0.0.50,1h -F fd00::50,fd00::50,64,2h -O 6,10.0.0.53 -O 'option6:23,[fd00::53]' 2>server.log &
await_port 547
capture veth0 udp
echo 'send host-name "kettle";' >client.conf
echo 'lease { interface "veth0"; fixed-address 192.168.9.9; renew never; rebind never; expire never; }' >4.leases
for version in 4 6; do
  touch $version.leases
  client=(dhclient "-$version" -cf "$PWD/client.conf" -lf "$PWD/$version.leases" -pf "$PWD/$version.pid" -sf /bin/true)
  on_peer "${client[@]}" -1 veth0
  on_peer "${client[@]}" -r veth0
done
