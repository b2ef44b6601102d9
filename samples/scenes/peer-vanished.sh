#!/usr/bin/env bash
# The server falls silent, and the client's data is never acknowledged.
capture lo
sleep 4 | "${samples:?}/scenes/troubles.py" peer-vanished
