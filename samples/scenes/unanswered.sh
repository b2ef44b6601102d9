#!/usr/bin/env bash
# A firewall drops the SYNs.
capture lo
sleep 4 | "${samples:?}/scenes/troubles.py" unanswered
