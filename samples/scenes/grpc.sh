#!/usr/bin/env bash
# Python's gRPC makes a plain call, a compressed one, a streaming one and one that fails.
# Needs python3-grpcio and python3-protobuf.
cat >greeter.py <<'PYTHON'
import grpc, sys
from concurrent.futures import ThreadPoolExecutor
from google.protobuf.api_pb2 import Api, Method
from google.protobuf.wrappers_pb2 import DoubleValue, StringValue

def describe(request, context):
    name = StringValue.FromString(request).value
    if name == "nobody":
        context.abort(grpc.StatusCode.NOT_FOUND, "no such service: 100% sure")
    return Api(name=name[:7], methods=[Method(name="Watch", response_streaming=True)]).SerializeToString()

def watch(request, context):
    for celsius in (21.5, 22.25):
        yield DoubleValue(value=celsius).SerializeToString()

if sys.argv[1] == "serve":
    server = grpc.server(ThreadPoolExecutor(2))
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("demo.Weather", {
        "Describe": grpc.unary_unary_rpc_method_handler(describe),
        "Watch": grpc.unary_stream_rpc_method_handler(watch)})])
    server.add_insecure_port("127.0.0.1:50051")
    server.start()
    server.wait_for_termination()
with grpc.insecure_channel("127.0.0.1:50051", [("grpc.enable_http_proxy", 0)]) as channel:
    text = lambda value: StringValue(value=value).SerializeToString()
    call = channel.unary_unary("/demo.Weather/Describe")
    call(text("weather"))
    call(text("weather" * 20), compression=grpc.Compression.Gzip)
    list(channel.unary_stream("/demo.Weather/Watch")(text("Oslo")))
    try:
        call(text("nobody"))
    except grpc.RpcError:
        pass
PYTHON
/usr/bin/python3 greeter.py serve &
await_port 50051
capture lo
/usr/bin/python3 greeter.py call
