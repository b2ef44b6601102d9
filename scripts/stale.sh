#!/bin/sh
# To be sourced: ./inspect asks at every start, and a second shell would slow it, as bash would.

# Whether the program in the checkout $1 is missing, or older than what it is built from.
is_stale() {
  [ ! -e "$1/target/app/built" ] || [ -n "$(
    find "$1/pom.xml" "$1/scripts/build" \
      "$1/capture/pom.xml" "$1/capture/src/main" "$1/decoder/pom.xml" "$1/decoder/src/main" \
      "$1/relay/pom.xml" "$1/relay/src/main" "$1/cli/pom.xml" "$1/cli/src/main" \
      -newer "$1/target/app/built" -print -quit
  )" ]
}
