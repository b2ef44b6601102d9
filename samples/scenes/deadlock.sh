#!/usr/bin/env bash
# Both sides write, and for a few seconds neither reads.
capture lo
sleep 3 | "${samples:?}/scenes/troubles.py" deadlock
