#!/usr/bin/env bash
# The capture's filter leaves out a segment that the server did get.
capture lo less 500
"${samples:?}/scenes/troubles.py" capture-gap
