#!/usr/bin/env bash
# The client closes, and the server keeps its socket for twelve seconds.
capture lo
sleep 12 | "${samples:?}/scenes/troubles.py" half-closed
