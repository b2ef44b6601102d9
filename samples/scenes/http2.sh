#!/usr/bin/env bash
# nghttp fetches from nghttpd in clear text: parallel streams, padding, a push, an upload and
# trailers. Needs nghttp2-client and nghttp2-server.
echo '<h1>Hello World</h1>' >index.html
echo 'h1 { color: teal }' >style.css
echo '{"name":"ada"}' >user.json
nghttpd --no-tls --address 127.0.0.1 --htdocs . --push /index.html=/style.css --echo-upload --padding 8 \
  --trailer 'x-checksum: 42' 8080 &
await_port 8080
capture lo
url=http://127.0.0.1:8080
{
  nghttp --no-dep -H 'authorization: Bearer t0ken' $url/index.html $url/missing
  nghttp --no-dep --data user.json $url/users
} >/dev/null
