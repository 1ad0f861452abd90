"""Calls with metadata, typed errors and retries."""

import os
import random
import time
from collections.abc import AsyncGenerator, Awaitable
from contextlib import suppress
from typing import Any, Protocol, TypeVar

import grpc
from google.protobuf import wrappers_pb2
from google.protobuf.message import Message

from ._errors import (
    AhpackError,
    DeadlineExceededError,
    NotFoundError,
    UnavailableError,
    from_rpc_error,
    is_transient,
    make_error,
)
from ._options import Endpoint, is_header_value
from ._runtime import Reply, Rpc, Runtime, Stream
from .v1 import packing_pb2 as pb

T = TypeVar("T")

_FIRST_DELAY = 0.05
_DOUBLINGS = 5
_CONCURRENT_PACKS = 32


class Owing(Protocol):
    """A watch that may owe acknowledgements."""

    key: tuple[str, str]

    async def catch_up(self) -> None: ...
    async def flush(self) -> None: ...


class Connection:
    def __init__(self, endpoint: Endpoint, runtime: Runtime) -> None:
        self.endpoint = endpoint
        self.runtime = runtime
        self.has_answered = False
        self.closed = False
        # Each call of `pack` holds a stream and a producer, and a server has only so many.
        self.pack_slots = runtime.semaphore(_CONCURRENT_PACKS)
        self.owing: set[Owing] = set()
        self._limits: pb.GetServerInfoResponse | None = None
        self._process = os.getpid()

    @property
    def is_inherited(self) -> bool:
        return os.getpid() != self._process

    async def attempt(
        self, request: Message, reply: type[Reply], timeout: float | None = None
    ) -> Reply:
        """Tries once. Without a `timeout`, silence where a server answers at once is a stall."""
        rpc = self._rpc(_path(reply), reply, getattr(request, "session_id", ""))
        limit, stall = timeout or self.endpoint.timeout, self.endpoint.stall_timeout
        is_brief = not timeout and stall < limit and reply.DESCRIPTOR.file is pb.DESCRIPTOR
        try:
            return await self._checked(
                self.runtime.call(rpc, request, stall if is_brief else limit)
            )
        except DeadlineExceededError as error:
            if is_brief and not error.reason:
                raise self._stalled() from None
            raise

    async def call(
        self, request: Message, reply: type[Reply], timeout: float | None = None
    ) -> Reply:
        backoff = Backoff(self)
        brief_until = time.monotonic() + self.endpoint.timeout - self.endpoint.stall_timeout
        while True:
            try:
                return await self.attempt(request, reply, timeout)
            except AhpackError as error:
                await backoff.wait_or_raise(error)
            # Perhaps the server is only slow.
            if time.monotonic() >= brief_until:
                timeout = timeout or self.endpoint.timeout

    async def delete(self, request: Message, reply: type[Message]) -> None:
        try:
            await self.attempt(request, reply)
        except AhpackError as error:
            await Backoff(self).wait_or_raise(error)
            # The first attempt may have worked and lost its answer.
            with suppress(NotFoundError):
                await self.call(request, reply)

    async def pages(self, request: Any, reply: type[Reply]) -> AsyncGenerator[Reply, None]:
        # The server lowers this to its own limit.
        request.page_size = 2**31 - 1
        while True:
            page: Any = await self.call(request, reply)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def open(
        self,
        request: Message | None,
        reply: type[Reply],
        session_id: str = "",
        stall: float | None = None,
    ) -> Stream[Reply]:
        rpc = self._rpc(_path(reply), reply, session_id)
        return self.runtime.open(rpc, request, stall or self.endpoint.stall_timeout)

    async def read(self, stream: Stream[Reply]) -> Reply | None:
        try:
            return await self._checked(stream.read())
        except TimeoutError:
            raise self._stalled() from None

    async def limits(self) -> pb.GetServerInfoResponse:
        if self._limits is None:
            self._limits = await self.call(pb.GetServerInfoRequest(), pb.GetServerInfoResponse)
        return self._limits

    async def is_serving(self, timeout: float, wait_for_ready: bool = False) -> bool:
        # grpc.health.v1's messages are the same on the wire as these two.
        rpc = self._rpc("/grpc.health.v1.Health/Check", wrappers_pb2.Int32Value, "")
        call = self.runtime.call(rpc, wrappers_pb2.StringValue(), timeout, wait_for_ready)
        return (await self._checked(call)).value == 1

    async def close(self) -> None:
        try:
            for watch in list(self.owing):
                await watch.flush()
        finally:
            self.closed = True
            await self.runtime.close()

    def _rpc(self, path: str, reply: type[Reply], session_id: str) -> Rpc[Reply]:
        if self.is_inherited:
            raise RuntimeError("a client does not survive fork(); make one in each process")
        if self.closed:
            raise _closed()
        metadata = []
        if self.endpoint.token:
            metadata.append(("authorization", f"Bearer {self.endpoint.token}"))
        # The server refuses any other id with a clear message.
        if is_header_value(session_id):
            metadata.append(("ahpack-session", session_id))
        return Rpc(path, reply, tuple(metadata))

    async def _checked(self, answer: Awaitable[T]) -> T:
        try:
            reply = await answer
        except grpc.RpcError as failure:
            raise self._explain(from_rpc_error(failure)) from None
        self.has_answered = True
        return reply

    def _stalled(self) -> AhpackError:
        return UnavailableError(f"the server at {self.endpoint.server} does not answer")

    def _explain(self, error: AhpackError) -> AhpackError:
        server = self.endpoint.server
        if self.closed:
            return _closed()
        if error.reason:
            self.has_answered = True
        elif error.code == "UNIMPLEMENTED":
            return make_error(error.code, f"the server at {server} is too old for this call")
        elif is_transient(error):
            # Which code a broken connection gets is a matter of timing.
            if self.has_answered:
                return UnavailableError(f"lost the server at {server}: {error}")
            hint = "the TLS certificates" if self.endpoint.uses_tls else "whether it needs TLS"
            return UnavailableError(
                f"no server answers at {server}. If one is running, check {hint}. ({error})"
            )
        return error


class Backoff:
    """The pauses between the attempts at one thing."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._failures = 0
        self._give_up_at = 0.0

    def reset(self) -> None:
        self._failures = 0

    async def wait_or_raise(self, error: AhpackError) -> None:
        connection = self._connection
        if self._failures == 0:
            self._give_up_at = time.monotonic() + connection.endpoint.retry_for
        # A wrong address should fail quickly, but one failure proves nothing.
        never_there = self._failures > 0 and not connection.has_answered
        late = time.monotonic() >= self._give_up_at
        if not is_transient(error) or connection.closed or never_there or late:
            raise error
        delay = _FIRST_DELAY * 2 ** min(self._failures, _DOUBLINGS)
        self._failures += 1
        await connection.runtime.sleep(random.uniform(delay / 2, delay))
        if not error.reason:
            # Older releases of grpcio reconnect only while some call waits for them to.
            with suppress(AhpackError):
                await connection.is_serving(4 * _FIRST_DELAY, wait_for_ready=True)


def _path(reply: type[Message]) -> str:
    """Each proto file has one service, whose replies are named after their methods."""
    (service,) = reply.DESCRIPTOR.file.services_by_name.values()
    return f"/{service.full_name}/{reply.DESCRIPTOR.name.removesuffix('Response')}"


def _closed() -> AhpackError:
    return make_error("CANCELLED", "the client is closed")
