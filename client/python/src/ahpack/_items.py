"""Checks a caller's items, and cuts them into batches."""

import operator
from collections.abc import AsyncIterable, Iterable
from contextlib import suppress
from typing import Any, Protocol, SupportsIndex

from ._runtime import Runtime
from .v1 import packing_pb2 as pb

Label = str | SupportsIndex
Item = SupportsIndex | tuple[SupportsIndex, Label]
# Sizes, and either as many labels or none.
Batch = tuple[list[int], list[str]]

_BATCH_ITEMS = 8192
_READ_AHEAD = 4 * _BATCH_ITEMS
# Upper bounds on encoded sizes: a request without items, and an item without its label's text.
_REQUEST_BYTES = 320
_BYTES_PER_ITEM = 13
_INT64 = range(-(2**63), 2**63)


class Source(Protocol):
    async def take(self, wait: bool) -> Batch | None:
        """Returns None at the end, or if there is nothing yet and the caller will not `wait`."""


class Listed:
    """Items that are all at hand."""

    def __init__(self, batch: Batch, limits: pb.GetServerInfoResponse) -> None:
        self._sizes, self._labels = batch
        self._most_items = min(_BATCH_ITEMS, limits.max_batch_items)
        self._most_bytes = limits.max_batch_bytes - _REQUEST_BYTES
        self._next = 0

    async def take(self, wait: bool) -> Batch | None:
        start = self._next
        count = min(self._most_items, len(self._sizes) - start)
        if count == 0:
            return None
        while count > 1 and (size := self._bytes(start, count)) > self._most_bytes:
            count = max(1, count * self._most_bytes // size)
        self._next = start + count
        return self._sizes[start : self._next], self._labels[start : self._next]

    def _bytes(self, start: int, count: int) -> int:
        return _BYTES_PER_ITEM * count + len("".join(self._labels[start : start + count]).encode())


class Arriving:
    """Items that a task reads ahead, so that a slow iterator holds back no item and no reply."""

    def __init__(
        self,
        items: Iterable[Item] | AsyncIterable[Item],
        limits: pb.GetServerInfoResponse,
        runtime: Runtime,
    ) -> None:
        self._limits = limits
        self._taken = Listed(([], []), limits)
        self._waiting: list[Item] = []
        self._news, self._room = runtime.event(), runtime.event()
        # Whether the reader must do more than note its next item.
        self._is_called = False
        self._ended = self._closed = False
        self._failure: BaseException | None = None
        self._refusal: Exception | None = None
        self._reader = runtime.spawn(self._read(items))

    async def take(self, wait: bool) -> Batch | None:
        while not (batch := await self._taken.take(wait)):
            if wait and not self._refusal:
                await self._arrival()
            if self._refusal or not self._waiting:
                # An error comes after the answers to all the items before it.
                if wait and (error := self._refusal or self._failure):
                    raise error
                return None
            # The reader may append between these two steps.
            items = self._waiting.copy()
            del self._waiting[: len(items)]
            self._room.set()
            good, self._refusal = _columns(items)
            self._taken = Listed(good, self._limits)
        return batch

    def close(self) -> None:
        self._closed = self._is_called = True
        self._room.set()
        self._reader.cancel()

    async def _arrival(self) -> None:
        while True:
            self._news.clear()
            self._is_called = True
            if self._waiting or self._ended:
                return
            await self._news.wait()

    async def _read(self, items: Iterable[Item] | AsyncIterable[Item]) -> None:
        # These loops run for every item, so the checks are left to `take`, which does many at once.
        waiting = self._waiting
        try:
            if isinstance(items, AsyncIterable):
                async for item in items:
                    waiting.append(item)
                    if (self._is_called or len(waiting) >= _READ_AHEAD) and await self._attend():
                        return
            else:
                for item in items:
                    waiting.append(item)
                    if (self._is_called or len(waiting) >= _READ_AHEAD) and await self._attend():
                        return
        except BaseException as failure:
            self._failure = failure
        finally:
            self._ended = True
            self._news.set()

    async def _attend(self) -> bool:
        """Wakes the taker, and waits for room. Returns whether to stop."""
        self._is_called = False
        self._news.set()
        while len(self._waiting) >= _READ_AHEAD and not self._closed:
            await self._room.wait()
            self._room.clear()
        return self._closed


def _columns(items: list[Any]) -> tuple[Batch, Exception | None]:
    """Returns the items before the first bad one, and what is wrong with that."""
    with suppress(TypeError, ValueError):
        if type(items[0]) is not tuple:
            return checked_batch(items, None), None
        if set(map(type, items)) == {tuple}:
            return checked_batch([size for size, _ in items], [label for _, label in items]), None
    sizes: list[int] = []
    labels: list[str] = []
    try:
        for item in items:
            size, label = item if isinstance(item, tuple) else (item, "")
            size, label = _size(size), _label(label)
            sizes.append(size)
            labels.append(label)
    except (TypeError, ValueError) as refusal:
        return (sizes, labels), refusal
    return (sizes, labels), None


def checked_batch(sizes: Iterable[SupportsIndex], labels: Iterable[Label] | None) -> Batch:
    """Checks every item before any is sent. The usual lists pass at the speed of C."""
    size_list = _as_list("sizes", sizes)
    if not _are_plain_sizes(size_list):
        size_list = [_size(size) for size in size_list]
    if labels is None:
        return size_list, []
    label_list = _as_list("labels", labels)
    if len(label_list) != len(size_list):
        raise ValueError(
            f"there are {len(label_list)} labels for {len(size_list)} sizes; "
            "give one for each, or none"
        )
    try:
        "".join(label_list).encode()
    except (TypeError, UnicodeError):
        label_list = [_label(label) for label in label_list]
    return size_list, label_list


def _as_list(name: str, values: Any) -> list[Any]:
    if isinstance(values, str | bytes) or getattr(values, "ndim", 1) != 1:
        raise TypeError(f"{name} must be a list or a one-dimensional array, with one entry an item")
    if isinstance(values, list):
        return values
    # NumPy, pandas and PyTorch convert a whole array much faster than its elements.
    return values.tolist() if hasattr(values, "tolist") else list(values)


def _are_plain_sizes(sizes: list[Any]) -> bool:
    # One number of any other type would give its type to the sum.
    try:
        total = sum(sizes) if sizes and type(sizes[0]) is int else None
    except (TypeError, OverflowError):
        return False
    return type(total) is int and total in _INT64


def _size(size: Any) -> int:
    try:
        whole = operator.index(size)
    except TypeError:
        raise TypeError(
            f"the size {size!r} is not an integer; count in a unit that makes every size whole"
        ) from None
    if whole not in _INT64:
        raise ValueError(f"the size {whole} does not fit in 64 bits")
    return whole


def _label(label: Any) -> str:
    try:
        if not isinstance(label, str):
            return str(operator.index(label))
        label.encode()
    except TypeError:
        raise TypeError(f"the label {label!r} is neither a string nor an integer") from None
    except UnicodeError:
        raise ValueError(f"the label {label!r} is not valid Unicode") from None
    return label
