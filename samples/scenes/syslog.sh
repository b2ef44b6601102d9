#!/usr/bin/env bash
# logger writes in both formats, over UDP and with both framings of TCP; then Python's SysLogHandler.
# A syslog server says nothing, so socat stands in for it. Needs bsdutils, socat and python3.
socat -u UDP4-RECV:514 /dev/null &
socat -u TCP4-LISTEN:6514,fork /dev/null &
await_port 514
await_port 6514
capture lo
log() {
  # shellcheck disable=SC2016 # The inner shell expands it.
  unshare --uts sh -c 'hostname web1 && exec logger -n 127.0.0.1 -t shop "$@"' - "$@"
}
log -d -P 514 --rfc3164 --id=42 -p daemon.err 'disk full'
log -d -P 514 --rfc5424=notq --msgid ORDER --sd-id order@32473 --sd-param 'item="tea \"pot\""' -p local0.notice 'sold to Zoë'
printf 'first\nsecond\n' | log -T -P 6514 --rfc3164 -p auth.warning
printf 'third\nfourth\n' | log -T -P 6514 --rfc5424 --octet-count -p mail.debug
python3 -c 'import logging.handlers as h, logging as l; l.root.addHandler(h.SysLogHandler(("127.0.0.1", 514))); l.error("no header")'
