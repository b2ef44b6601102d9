#!/usr/bin/env bash
# Two clients of nats-server: a request and its reply, headers, a request that nobody answers, and
# an error. Needs nats-server and python3.
nats-server --addr 127.0.0.1 --port 4222 --user app --pass s3cret >/dev/null 2>&1 &
await_port 4222
capture lo
/usr/bin/python3 - <<'PYTHON'
import socket

def say(client, text, until):
    client.write(text.replace("\n", "\r\n").encode())
    client.flush()
    while until.encode() not in client.readline():
        pass

def connect(subscription):
    client = socket.create_connection(("127.0.0.1", 4222)).makefile("rwb")
    client.readline()
    options = '{"verbose":false,"user":"app","pass":"s3cret","headers":true,"no_responders":true}'
    say(client, f"CONNECT {options}\nSUB {subscription}\nPING\n", "PONG")
    return client

worker, caller = connect("time.now workers 1"), connect("_INBOX.c.* 1")
say(caller, "PUB time.now _INBOX.c.1 4\nOslo\nPING\n", "PONG")
say(worker, "", "Oslo")
say(worker, "HPUB _INBOX.c.1 23 28\nNATS/1.0\nZone: CET\n\n12:00\nPING\n", "PONG")
say(caller, "", "12:00")
say(caller, "PUB nobody.home _INBOX.c.2 0\n\n", "503")
say(caller, "SUB bad..subject 2\n", "-ERR")
PYTHON
