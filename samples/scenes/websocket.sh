#!/usr/bin/env bash
# Python's websockets talks to itself with permessage-deflate: text, binary, fragments with a ping
# between them, JSON-RPC and a close. Needs python3-websockets.
cat >chat.py <<'PYTHON'
import asyncio, json, websockets

async def answer(socket):
    async for message in socket:
        if message[:1] == "{":
            message = json.dumps({"jsonrpc": "2.0", "id": json.loads(message)["id"], "result": "0x10"})
        await socket.send(message)

async def main():
    async with websockets.serve(answer, "127.0.0.1", 8765), websockets.connect("ws://127.0.0.1:8765/chat") as socket:
        async def fragments():
            yield "Hello "
            await (await socket.ping(b"there?"))
            yield "again"

        call = json.dumps({"jsonrpc": "2.0", "id": "a", "method": "eth_blockNumber"})
        for message in ("Hello Wörld", "Hello Wörld", b"\x00\x01\xfe\xff", fragments(), call):
            await socket.send(message)
            await socket.recv()
        await socket.close(1001, "bye")

asyncio.run(main())
PYTHON
capture lo
/usr/bin/python3 chat.py
