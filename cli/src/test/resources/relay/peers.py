"""Clients and servers for the tests of the proxy and the tunnel."""

import hashlib
import http.server
import os
import random
import resource
import select
import socket
import struct
import sys
import threading
import time

DEADLINE = 90
socket.setdefaulttimeout(DEADLINE)
resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
threading.stack_size(256 << 10)


def until(condition):
    end = time.monotonic() + DEADLINE
    while not condition():
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)


def background(work, *arguments):
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def listen(place, host="127.0.0.1"):
    """Listens on a port, or on the path of a Unix socket."""
    if isinstance(place, int):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, place), family=family, backlog=4096)
    server = socket.socket(socket.AF_UNIX)
    server.bind(place)
    os.chmod(place, 0o777)
    server.listen(4096)
    return server


def dial(place, host="127.0.0.1"):
    if isinstance(place, int):
        return socket.create_connection((host, place))
    client = socket.socket(socket.AF_UNIX)
    client.connect(place)
    return client


def name_host(address):
    """Gives app.test an address, or none, for a proxy that reads this folder's hosts."""
    with open("hosts", "w") as hosts:
        hosts.write(f"{address} app.test\n" if address else "")


def pair(server, place):
    """A client of the relay, and the target's end of that connection."""
    return dial(place), server.accept()[0]


def abort(peer):
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    peer.close()


def read_all(peer):
    return b"".join(iter(lambda: peer.recv(1 << 20), b""))


def read(peer, count):
    data = b""
    while len(data) < count:
        data += peer.recv(count - len(data)) or sys.exit(f"ended after {data[:200]}")
    return data


def is_reset(peer):
    try:
        read_all(peer)
        return False
    except ConnectionResetError:
        return True


def is_refused(place, host="127.0.0.1"):
    try:
        return is_reset(dial(place, host))
    except ConnectionResetError:
        return True


def echo(server):
    def serve(peer):
        with peer:
            try:
                for data in iter(lambda: peer.recv(65536), b""):
                    peer.sendall(data)
            except OSError:
                pass

    def accept():
        while True:
            background(serve, server.accept()[0])

    background(accept)


def echoes(peer, data=b"ping"):
    peer.sendall(data)
    return read(peer, len(data)) == data


def noise(count):
    return random.Random(count).randbytes(count)


def send_and_finish(peer, data):
    peer.sendall(data)
    peer.shutdown(socket.SHUT_WR)


def fill(peers, limit=200 << 20):
    """Sends until no peer takes more, and returns how much each took. Fails if that never comes."""
    sent = {peer: 0 for peer in peers}
    by_number = {peer.fileno(): peer for peer in peers}
    poll = select.poll()
    for peer in peers:
        poll.register(peer, select.POLLOUT)
    while ready := poll.poll(1000):
        for number, _ in ready:
            peer = by_number[number]
            sent[peer] += peer.send(b"x" * 65536)
            assert sent[peer] < limit, "the sender was never slowed"
    return list(sent.values())


def check_half_close(server, place):
    """Each side in turn finishes first, while the other goes on."""
    data = noise(3_000_000)
    for turn in (1, -1):
        first, second = pair(server, place)[::turn]
        background(send_and_finish, first, data)
        assert read_all(second) == data
        background(send_and_finish, second, data[::-1])
        assert read_all(first) == data[::-1]
        first.close()
        second.close()


def check_reset(server, place):
    """Each side in turn resets: after its last words, and when the other has stopped reading."""
    for turn in (1, -1):
        first, second = pair(server, place)[::turn]
        second.sendall(b"?")
        read(first, 1)
        first.sendall(b"last words")
        abort(first)
        assert read(second, 10) == b"last words"
        assert is_reset(second)

        first, second = pair(server, place)[::turn]
        fill([first])
        abort(first)
        until(lambda: second.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))


def churn(server, place, count):
    """Makes connections in batches, and ends each at another stage."""

    def unused(client, target):
        client.close()
        read_all(target)

    def complete(client, target):
        send_and_finish(client, b"request")
        assert read_all(target) == b"request"
        send_and_finish(target, b"reply")
        assert read_all(client) == b"reply"

    def client_aborts(client, target):
        client.sendall(b"request")
        abort(client)

    def target_aborts(client, target):
        abort(target)
        assert is_reset(client)

    def aborts_after_half_close(client, target):
        send_and_finish(client, b"request")
        read_all(target)
        abort(client)

    def closes_unread(client, target):
        target.sendall(b"x" * 20_000)
        client.close()

    stages = [unused, complete, client_aborts, target_aborts, aborts_after_half_close, closes_unread]
    for number in range(0, count, 10):
        # One in ten is gone before the relay can have reached the target.
        abort(dial(place))
        clients = [dial(place) for _ in range(9)]
        for index, client in enumerate(clients):
            client.sendall(bytes([index]))
        served = 0
        while served < len(clients):
            with server.accept()[0] as target:
                try:
                    index = target.recv(1)
                except ConnectionResetError:
                    continue
                if index:
                    with clients[index[0]] as client:
                        stages[(number + served) % len(stages)](client, target)
                    served += 1


def crowd(server, place, count):
    """Opens this many at once, and has each carry its own bytes both ways."""
    pairs = [pair(server, place) for _ in range(count)]
    for number, (client, _) in enumerate(pairs):
        client.sendall(b"%8d" % number)
    for _, target in pairs:
        target.sendall(read(target, 8)[::-1])
    for number, (client, _) in enumerate(pairs):
        assert read(client, 8) == (b"%8d" % number)[::-1]
    return pairs


def website(port, host="127.0.0.1", tls=None):
    """Serves HTTP/1.1, answering with its port and what it was sent. Returns its log of paths."""
    log = []

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def body(self):
            if "Transfer-Encoding" not in self.headers:
                return self.rfile.read(int(self.headers.get("Content-Length", 0)))
            data = b""
            while size := int(self.rfile.readline(), 16):
                data += self.rfile.read(size + 2)[:-2]
            self.rfile.readline()
            return data

        def do_GET(self):
            log.append(self.path)
            digest = hashlib.sha256(self.body()).hexdigest()
            names = ",".join(sorted(self.headers.keys()))
            text = f"{port} {self.path} {self.headers['Host']} {names} {digest}\n".encode()
            self.send_response(200)
            self.send_header("Content-Length", len(text))
            self.end_headers()
            if self.command != "HEAD":
                self.wfile.write(text)

        do_POST = do_HEAD = do_GET

        def log_message(self, *unused):
            pass

    server = http.server.ThreadingHTTPServer((host, port), Handler, bind_and_activate=False)
    server.socket = listen(port, host)
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    background(server.serve_forever)
    return log
