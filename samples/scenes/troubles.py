#!/usr/bin/python3
"""Makes one kind of trouble with real sockets on port 8080 of loopback: troubles.py NAME.

Run it as root in a network namespace of its own, as some scenes add firewall rules.
A trouble that lasts, such as a stall, goes on until stdin closes.
"""

import os
import select
import socket
import struct
import subprocess
import sys

ADDRESS = ("127.0.0.1", 8080)
TCP_REPAIR = 19


def firewall(rule):
    """Applies a rule to packets as they arrive, so a capture still sees them."""
    chain = "chain input { type filter hook input priority 0; " + rule + "; }"
    subprocess.run(["nft", "table inet trouble { " + chain + "; }"], check=True)


def small(sock):
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 500)
    return sock


def connect(tune=lambda sock: sock):
    with tune(socket.socket()) as listener:
        listener.bind(ADDRESS)
        listener.listen()
        client = tune(socket.socket())
        client.connect(ADDRESS)
        return client, listener.accept()[0]


def call():
    client = socket.socket()
    client.setblocking(False)
    client.connect_ex(ADDRESS)
    return client


def say(sender, receiver, words):
    sender.sendall(words)
    receiver.recv(len(words), socket.MSG_WAITALL)


def vanish(server):
    """In repair mode a socket closes without a word, as when its host loses power."""
    firewall("tcp dport 8080 drop")
    server.setsockopt(socket.IPPROTO_TCP, TCP_REPAIR, 1)
    server.close()


def hold():
    sys.stdin.read()


def await_error(sock):
    poll = select.poll()
    poll.register(sock, 0)
    poll.poll()


def refused():
    await_error(call())


def port_unreachable():
    client = socket.socket(type=socket.SOCK_DGRAM)
    client.connect(ADDRESS)
    client.send(b"anyone there?\n")
    await_error(client)


def unreachable():
    firewall("tcp dport 8080 reject with icmpx admin-prohibited")
    call()


def unanswered():
    firewall("tcp dport 8080 drop")
    with call():
        hold()


def reset():
    client, server = connect()
    say(client, server, b"GET /report\n")
    server.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    server.close()
    await_error(client)


def write_after_close():
    client, server = connect()
    say(client, server, b"first\n")
    server.close()
    client.recv(1)
    client.sendall(b"second\n")
    await_error(client)


def half_closed():
    client, server = connect()
    say(client, server, b"goodbye\n")
    client.close()
    hold()


def half_close_reply():
    """No trouble: the client ends its request with FIN, and gets the reply."""
    client, server = connect()
    say(client, server, b"count these words\n")
    client.shutdown(socket.SHUT_WR)
    server.recv(1)
    say(server, client, b"3\n")
    server.close()
    client.recv(1)


def zero_window():
    client, server = connect(small)
    client.sendall(b"more\n" * 1000)
    hold()
    server.recv(5000, socket.MSG_WAITALL)


def deadlock():
    client, server = connect(small)
    client.sendall(b"ping\n" * 1000)
    server.sendall(b"pong\n" * 1000)
    hold()
    server.recv(5000, socket.MSG_WAITALL)
    client.recv(5000, socket.MSG_WAITALL)


def retransmissions():
    client, server = connect()
    firewall("tcp dport 8080 tcp flags & psh != 0 numgen inc mod 5 == 2 drop")
    for line in range(16):
        say(client, server, b"line %d\n" % line)
        say(server, client, b"ok\n")


def peer_vanished():
    client, server = connect()
    say(client, server, b"hello\n")
    say(server, client, b"hello\n")
    vanish(server)
    client.sendall(b"are you there?\n")
    hold()


def keep_alive():
    client, server = connect()
    say(client, server, b"hello\n")
    vanish(server)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 1)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, 1)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPCNT, 3)
    client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    await_error(client)


def capture_gap():
    """No trouble either, until the capture leaves out long packets with "less 500"."""
    client, server = connect()
    for words in b"before\n", b"x" * 1000, b"after\n":
        say(client, server, words)


if __name__ == "__main__":
    os.environ["PATH"] += ":/usr/sbin"
    globals()[sys.argv[1].replace("-", "_")]()
