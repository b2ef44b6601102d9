#!/usr/bin/env bash
# The server falls silent, and the client's keep-alives give up on it.
capture lo
"${samples:?}/scenes/troubles.py" keep-alive
