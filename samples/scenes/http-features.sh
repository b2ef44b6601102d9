#!/usr/bin/env bash
# curl and a Python server: gzip, chunks, HEAD, 100, 204, 304, secrets, events, a feed, JSON-RPC,
# a body ended by close, and pipelining from netcat. Needs curl, netcat-openbsd and python3.
cat >server.py <<'PYTHON'
import gzip, json, time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def head(self, status, **headers):
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()

    def chunks(self, kind, parts, pause):
        self.head(200, Content_Type=kind, Transfer_Encoding="chunked")
        for part in [*parts, b""]:
            self.wfile.write(b"%x\r\n%s\r\n" % (len(part), part))
            time.sleep(pause)

    def do_HEAD(self):
        self.head(200, Content_Length=1000)

    def do_GET(self):
        if self.path == "/gzip":
            body = gzip.compress(b'{"user":"ada","roles":["admin","dev"],"quota":1.50}')
            self.head(200, Content_Encoding="gzip", Content_Length=len(body), Set_Cookie="session=s3cret; HttpOnly")
            self.wfile.write(body)
        elif self.path == "/chunked":
            self.chunks("text/plain", [b"Hello ", b"World"], 0)
        elif self.path == "/events":
            self.chunks("text/event-stream", [b"event: tick\ndata: %d\n\n" % n for n in (1, 2)], 0.1)
        elif self.path == "/feed":
            self.chunks("application/json", [b'{"seq":%d}\n' % n for n in (1, 2, 3)], 0.7)
        elif self.path == "/close":
            self.head(200, Connection="close")
            self.wfile.write(b"until the end")
        else:
            self.head(int(self.path[1:]))

    def do_POST(self):
        call = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        body = json.dumps({"jsonrpc": "2.0", "id": call["id"], "result": sum(call["params"])}).encode()
        self.head(200, Content_Length=len(body))
        self.wfile.write(body)

ThreadingHTTPServer(("127.0.0.1", 3000), Handler).serve_forever()
PYTHON
/usr/bin/python3 server.py &
await_port 3000
capture lo
url=http://127.0.0.1:3000
{
  curl -s --compressed -H 'Authorization: Bearer t0ken' -b 'theme=dark; id=c00kie' $url/gzip
  curl -s --head $url/big
  curl -s $url/chunked $url/204 $url/304 $url/events $url/feed
  curl -s -H 'Expect: 100-continue' --json '{"jsonrpc":"2.0","id":7,"method":"add","params":[2,3]}' $url/rpc
  printf '%s HTTP/1.1\r\nHost: test\r\n\r\n' 'GET /chunked' 'GET /close' | nc 127.0.0.1 3000
} >/dev/null
