#!/usr/bin/env bash
# To be sourced: ./inspect asks at every start, and a second shell would slow it.

# Whether the program in the checkout $1 is missing, or older than what it is built from.
is_stale() {
  local built=$1/target/app/built
  [[ ! -e $built ||
    -n $(find "$1/pom.xml" "$1"/{capture,decoder,relay,cli}/{pom.xml,src/main} "$1/scripts/build" -newer "$built" -print -quit) ]]
}
