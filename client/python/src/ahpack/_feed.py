"""Reads the feed of sealed bins across lost connections, and acknowledges them."""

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
        self, connection: Connection, acknowledge: Callable[[SealedBin], Awaitable[object]]
    ) -> None:
        self._connection = connection
        self._acknowledge = acknowledge
        self._done: SealedBin | None = None
        self._closing = False
        self._failure: Exception | None = None
        self._news, self._ended = connection.runtime.event(), connection.runtime.event()
        self._task = connection.runtime.spawn(self._run())
        # Python may close an abandoned generator late, or never.
        connection.before_close.add(self.flush)

    def done(self, bin: SealedBin) -> None:
        self._done = bin
        if not self._news.is_set():
            self._news.set()

    def raise_if_failed(self) -> None:
        if self._failure:
            raise self._failure

    async def flush(self) -> None:
        """Sends what is left, and stops."""
        self._closing = True
        self._news.set()
        await self._ended.wait()
        self._connection.before_close.discard(self.flush)

    async def _run(self) -> None:
        sent = None
        try:
            while True:
                self._news.clear()
                closing, done = self._closing, self._done
                if done and done is not sent:
                    await self._acknowledge(done)
                    sent = done
                if closing:
                    return
                await self._news.wait()
        except Exception as failure:
            self._failure = failure
        finally:
            self._ended.set()
