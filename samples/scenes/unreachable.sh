#!/usr/bin/env bash
# A firewall answers the SYN with ICMP "administratively prohibited".
capture lo
"${samples:?}/scenes/troubles.py" unreachable
