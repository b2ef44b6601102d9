#!/usr/bin/env bash
# The server reads nothing for a few seconds.
capture lo
sleep 3 | "${samples:?}/scenes/troubles.py" zero-window
