"""Reads the feed of sealed bins across lost connections, and acknowledges them."""

import sys
from collections.abc import AsyncGenerator, Awaitable, Callable

from ._connection import Backoff, Connection
from ._convert import enum_name
from ._errors import AhpackError
from ._results import SealedBin
from .v1 import packing_pb2 as pb


async def read_feed(
    connection: Connection, request: pb.WatchBinsRequest
) -> AsyncGenerator[list[SealedBin], None]:
    """Yields the whole bins of each message, which for a heartbeat are none."""
    backoff = Backoff(connection)
    while True:
        stream = connection.open(request, pb.WatchBinsResponse, request.session_id)
        parts: list[pb.SealedBin] = []
        greeted = False
        try:
            while (message := await connection.read(stream)) is not None:
                # The first message comes even from a server that then fails, so it is no progress.
                if greeted:
                    backoff.reset()
                greeted = True
                bins = []
                for part in message.bins:
                    parts.append(part)
                    if not part.more:
                        bins.append(_join(parts, message))
                        parts = []
                request = pb.WatchBinsRequest(
                    session_id=request.session_id,
                    session_uid=request.session_uid,
                    consumer=request.consumer,
                    no_wait=request.no_wait,
                    cursor=message.cursor,
                )
                yield bins
            return
        except AhpackError as error:
            failure = error
        finally:
            stream.cancel()
        await backoff.wait_or_raise(failure)


def _join(parts: list[pb.SealedBin], message: pb.WatchBinsResponse) -> SealedBin:
    items: list[int] = []
    sizes: list[int] = []
    labels: list[str] = []
    for part in parts:
        items += part.items
        sizes += part.sizes
        labels += part.labels or [""] * len(part.items)
    last = parts[-1]
    reason = enum_name(pb.SealReason.DESCRIPTOR, last.reason)
    return SealedBin(
        last.sequence,
        last.bin,
        last.load,
        reason,
        items,
        sizes,
        labels,
        message.session_uid,
        message.cursor,
    )


class Acknowledger:
    """Acknowledges in the background. One call covers all bins that were done during the last."""

    def __init__(
        self,
        connection: Connection,
        key: tuple[str, str],
        acknowledge: Callable[[SealedBin], Awaitable[object]],
    ) -> None:
        self.key = key
        """The session's uid and the consumer."""
        self._connection = connection
        self._acknowledge = acknowledge
        self._done: SealedBin | None = None
        self._sent: SealedBin | None = None
        self._closing = False
        self._failure: Exception | None = None
        self._news, self._ended = connection.runtime.event(), connection.runtime.event()
        self._task = connection.runtime.spawn(self._run())
        # Python may close an abandoned generator late, or never.
        connection.owing.add(self)

    async def done(self, bin: SealedBin) -> None:
        self._done = bin
        if not self._news.is_set():
            self._news.set()
        await self._connection.runtime.let_others_run()
        self.raise_if_failed()

    def raise_if_failed(self) -> None:
        if self._failure:
            raise self._failure

    async def catch_up(self) -> None:
        """Acknowledges what is done so far."""
        if (done := self._done) and done is not self._sent:
            await self._acknowledge(done)
            self._sent = done

    async def flush(self) -> None:
        """Sends what is left, and stops."""
        # In both cases the thread is gone.
        if sys.is_finalizing() or self._connection.is_inherited:
            return
        self._closing = True
        self._news.set()
        await self._ended.wait()
        self._connection.owing.discard(self)

    async def _run(self) -> None:
        try:
            while True:
                self._news.clear()
                closing = self._closing
                await self.catch_up()
                if closing:
                    return
                await self._news.wait()
        except Exception as failure:
            self._failure = failure
        finally:
            self._ended.set()
