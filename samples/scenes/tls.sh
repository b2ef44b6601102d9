#!/usr/bin/env bash
# OpenSSL shakes hands in TLS 1.3 (after a retry), in TLS 1.2, and in vain; then curl goes through a
# CONNECT proxy. Needs curl, openssl and socat.
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=web.test \
  -keyout key.pem -out cert.pem 2>/dev/null
openssl s_server -quiet -www -accept 127.0.0.1:8443 -key key.pem -cert cert.pem -alpn http/1.1 \
  -groups P-256 -num_tickets 0 >/dev/null 2>&1 &
cat >proxy.sh <<'SHELL'
while read -r line && [ ${#line} -gt 1 ]; do :; done
printf 'HTTP/1.1 200 Connection established\r\n\r\n'
exec socat - TCP:127.0.0.1:8443,bind=127.0.0.2
SHELL
socat TCP-LISTEN:3128,bind=127.0.0.1 'EXEC:sh proxy.sh' &
await_port 8443
await_port 3128
capture lo not host 127.0.0.2
greet() { openssl s_client -connect 127.0.0.1:8443 -servername web.test "$@" </dev/null >/dev/null 2>&1; }
greet -alpn h2,http/1.1
greet -alpn http/1.1 -tls1_2
greet -alpn smtp || true
curl -sk --noproxy '' --proxy 127.0.0.1:3128 --curves P-256 -o /dev/null https://api.test/
