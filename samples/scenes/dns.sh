#!/usr/bin/env bash
# dig asks dnsmasq over UDP and TCP, and once on the port of multicast DNS.
# Needs bind9-dnsutils and dnsmasq-base.
for port in 53 5353; do
  dnsmasq --keep-in-foreground --conf-file=/dev/null --pid-file= --no-resolv --no-hosts --port "$port" \
    --local=/test/ --local=/local/ --local-ttl=60 --host-record=web.test,192.0.2.10,2001:db8::10 \
    --cname=www.test,web.test --mx-host=test,mail.test,10 --txt-record=test,'v=spf1 -all' \
    --ptr-record=_ipp._tcp.local,printer._ipp._tcp.local --srv-host=_sip._udp.test,web.test,5060 &
  await_port "$port"
done
capture lo
ask() { dig -r @127.0.0.1 +nocookie "$@" >/dev/null; }
ask WWW.test A
ask web.test AAAA
ask test MX
ask _sip._udp.test SRV
ask missing.test A
ask +tcp test TXT
ask -p 5353 +norecurse _ipp._tcp.local PTR
