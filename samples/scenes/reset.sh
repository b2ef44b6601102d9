#!/usr/bin/env bash
# The server aborts the connection after the request.
capture lo
"${samples:?}/scenes/troubles.py" reset
