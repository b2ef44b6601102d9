#!/usr/bin/env bash
# The client writes after the server has closed.
capture lo
"${samples:?}/scenes/troubles.py" write-after-close
