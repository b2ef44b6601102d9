#!/usr/bin/env bash
# curl fetches a page over TLS 1.3 and TLS 1.2, and then refuses the certificate. Its key log is kept
# as https.keys, and opens nothing else. Needs curl and openssl.
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=web.test \
  -keyout key.pem -out cert.pem 2>/dev/null
printf 'HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 15\r\n\r\n{"users":[1,2]}' >users
openssl s_server -quiet -HTTP -accept 127.0.0.1:8443 -key key.pem -cert cert.pem -num_tickets 0 >/dev/null 2>&1 &
await_port 8443
capture lo
fetch() {
  SSLKEYLOGFILE=keys curl -s --noproxy '*' --resolve web.test:8443:127.0.0.1 "$@" https://web.test:8443/users >/dev/null
}
fetch --cacert cert.pem
fetch --cacert cert.pem --tls-max 1.2
fetch || true
# shellcheck disable=SC2154 # samples/record sets it.
install -m 644 keys "$samples/https.keys"
