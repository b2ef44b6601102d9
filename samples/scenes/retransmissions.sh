#!/usr/bin/env bash
# A firewall drops every fifth segment from the client.
capture lo
"${samples:?}/scenes/troubles.py" retransmissions
