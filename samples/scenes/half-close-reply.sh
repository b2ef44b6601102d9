#!/usr/bin/env bash
# A healthy half-close: the client sends FIN, and then gets its reply.
capture lo
"${samples:?}/scenes/troubles.py" half-close-reply
