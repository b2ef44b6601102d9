#!/usr/bin/env bash
# Python sends JSON-RPC on port 9000, with replies out of order, and framings of its own on ports
# 9001 to 9004: lines, a delimiter, netstrings, and magic bytes with a length. Needs python3.
capture lo
/usr/bin/python3 - <<'PYTHON'
import socket, struct

def talk(port, *turns):
    with socket.create_server(("127.0.0.1", port)) as listener:
        ends = [socket.create_connection(("127.0.0.1", port)), listener.accept()[0]]
    for sender, data in turns:
        ends[sender].sendall(data)
        ends[1 - sender].recv(len(data), socket.MSG_WAITALL)
    for end in ends:
        end.close()

talk(9000,
     (0, b'{"jsonrpc":"2.0","id":1,"method":"slow"}\n{"jsonrpc":"2.0","id":2,"met'),
     (0, b'hod":"divide","params":[1,0]}\n{"jsonrpc":"2.0","method":"log","params":["}"]}\n'),
     (1, b'{"jsonrpc":"2.0","id":2,"error":{"code":-32602,"message":"division by zero"}}\n'),
     (1, b'{"jsonrpc":"2.0","id":1,"result":{"done":true}}\n'))
talk(9001, (0, b"first\r\nsec"), (0, b"ond\n"), (1, b"ok\n"))
talk(9002, (0, b"one|two|th"), (0, b"ree|"))
talk(9003, (0, b"5:hello,0:,5:wo"), (0, b"rld,"))
frames = b"".join(b"MAGI" + struct.pack("<I", len(body)) + body for body in (b'{"t":21.5}', b"\x00\xff"))
talk(9004, (0, frames[:6]), (0, frames[6:]))
PYTHON
