"""gRPC servers that stand before a real ahpackd, and go wrong at an exact moment."""

import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from servers import PATIENCE, ROOT, channel_to

from ahpack.v1 import packing_pb2 as pb


class Fault(Exception):
    """Ends a call with this status."""

    def __init__(self, code="UNAVAILABLE", message="a fault of the test", **trailers):
        self.code = grpc.StatusCode[code]
        self.message = message
        self.trailers = [(f"ahpack-{k.replace('_', '-')}", v) for k, v in trailers.items()]


class Relay(grpc.GenericRpcHandler):
    """Passes each call on, and keeps its requests and its metadata.

    A hook in `on_reply[method]` sees each reply before the client does, with its number among all
    of that method. It may wait, change the reply, or raise a Fault.
    """

    def __init__(self, server):
        self.requests = defaultdict(list)
        self.metadata = defaultdict(list)
        self.on_reply = {}
        self._replies = defaultdict(int)
        self._ending = threading.Event()
        self._channel = channel_to(server.address)
        self._server = grpc.server(ThreadPoolExecutor(64), [self])
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._ending.set()
        self._server.stop(0).wait()
        self._channel.close()

    def fail(self, method, at, fault=None):
        """Loses the replies whose numbers are in `at`, counted from now. Their work is done."""
        self._replies[method] = 0

        def hook(number, _):
            if number in at:
                raise fault or Fault()

        self.on_reply[method] = hook

    def freeze(self, method, at):
        """Says nothing more on the call of that reply, as a proxy before a frozen server does."""
        self.on_reply[method] = lambda number, _: number == at and self._ending.wait(PATIENCE)

    def admit(self, path, request):
        """Returns the request that the server gets."""
        return request

    def service(self, details):
        # On the wire, every kind of method is a pair of streams.
        return grpc.stream_stream_rpc_method_handler(
            lambda requests, context: self._relay(details.method, requests, context)
        )

    def _relay(self, path, requests, context):
        method = path.rpartition("/")[2]
        metadata = [(k, v) for k, v in context.invocation_metadata() if k != "user-agent"]
        self.metadata[method].append(dict(metadata))
        try:
            first = self._keep(path, next(requests, b""))
            call = self._channel.stream_stream(path)(
                self._forward(path, first, requests), metadata=metadata
            )
            context.add_callback(call.cancel)
            for reply in call:
                yield self._pass(method, reply)
        except Fault as fault:
            context.set_trailing_metadata(fault.trailers)
            context.abort(fault.code, fault.message)
        except grpc.RpcError as error:
            if context.is_active():
                context.set_trailing_metadata(error.trailing_metadata())
                context.abort(error.code(), error.details())

    def _forward(self, path, first, rest):
        yield first
        try:
            for request in rest:
                yield self._keep(path, request)
        except grpc.RpcError:
            return

    def _keep(self, path, request):
        method = path.rpartition("/")[2]
        if kind := getattr(pb, f"{method}Request", None):
            self.requests[method].append(kind.FromString(request))
        return self.admit(path, request)

    def _pass(self, method, reply):
        if method not in self.on_reply:
            return reply
        number = self._replies[method]
        self._replies[method] += 1
        message = getattr(pb, f"{method}Response").FromString(reply)
        self.on_reply[method](number, message)
        return message.SerializeToString()


class OldServer(Relay):
    """Knows only the methods, fields and policies of release 1.0.0."""

    def __init__(self, server):
        self._api = descriptor_pool.DescriptorPool()
        files = (ROOT / "tests/data/api-1.binpb").read_bytes()
        for file in descriptor_pb2.FileDescriptorSet.FromString(files).file:
            self._api.Add(file)
        super().__init__(server)

    def admit(self, path, request):
        service, _, name = path[1:].partition("/")
        if not service.startswith("ahpack."):
            return request
        method = self._api.FindServiceByName(service).methods_by_name.get(name)
        if not method:
            raise Fault("UNIMPLEMENTED", "")
        if hasattr(message_factory, "GetMessageClass"):
            kind = message_factory.GetMessageClass(method.input_type)
        else:
            kind = message_factory.MessageFactory(self._api).GetPrototype(method.input_type)
        message = kind.FromString(request)
        message.DiscardUnknownFields()
        policies = self._api.FindEnumTypeByName("ahpack.v1.Policy").values_by_number
        if name == "CreateSession" and message.policy not in policies:
            raise Fault("INVALID_ARGUMENT", "unknown policy", reason="UNKNOWN_POLICY")
        return message.SerializeToString()
