#!/usr/bin/env bash
# curl fetches a file, and then one that is not there, from Python's web server.
echo '{"greeting":"Hello World"}' >hello.json
/usr/bin/python3 -m http.server --protocol HTTP/1.1 --bind 127.0.0.1 8080 >/dev/null 2>&1 &
await_port 8080
capture lo
curl -s http://127.0.0.1:8080/hello.json http://127.0.0.1:8080/missing >/dev/null
