"""The blocking client: the methods of the asyncio client, run on the caller's thread."""

import atexit
import functools
import inspect
import os
from collections.abc import AsyncGenerator, Callable, Coroutine, Generator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakValueDictionary

from ._client import AsyncClient
from ._options import DEFAULT_SERVER, Options
from ._session import AsyncSession
from ._threads import ThreadRuntime, run

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

P = ParamSpec("P")
T = TypeVar("T")


def _like(method: Callable[..., Any], returns: str = "") -> Callable[[T], T]:
    """Gives a wrapper the method's name, text and signature, for help() and editors."""

    def decorate(wrapper: Any) -> Any:
        signature = inspect.signature(method)
        functools.update_wrapper(wrapper, method, assigned=("__name__", "__doc__"))
        wrapper.__signature__ = signature.replace(
            return_annotation=returns or signature.return_annotation
        )
        return wrapper

    return decorate


def _call(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[Any, P], T]:
    @_like(method)
    def call(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return run(method(self._async, *args, **kwargs))

    return call


def _iterate(
    method: Callable[Concatenate[Any, P], AsyncGenerator[T, None]],
) -> Callable[Concatenate[Any, P], Generator[T, None, None]]:
    @_like(method, returns="Generator")
    def iterate(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> Generator[T, None, None]:
        loop = _each(method(self._async, *args, **kwargs))
        _loops[id(loop)] = loop
        return loop

    return iterate


def _each(values: AsyncGenerator[T, None]) -> Generator[T, None, None]:
    try:
        while True:
            yield run(values.__anext__())
    except StopAsyncIteration:
        return
    finally:
        run(values.aclose())


_loops: WeakValueDictionary[int, Generator[Any, None, None]] = WeakValueDictionary()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_loops.clear)


@atexit.register
def _close_loops() -> None:
    """Python would close them only after it has stopped the threads that they then wait for."""
    for reference in _loops.valuerefs():
        # One that runs on another thread cannot be closed.
        with suppress(ValueError):
            if loop := reference():
                loop.close()


def _open(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, AsyncSession]],
) -> Callable[Concatenate[Any, P], "Session"]:
    @_like(method, returns="Session")
    def open_session(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> Session:
        return Session(run(method(self._async, *args, **kwargs)))

    return open_session


class Session:
    """One online packing. Nothing that it changes can reach a later session with the same id."""

    def __init__(self, session: AsyncSession) -> None:
        self.id = session.id
        self.uid = session.uid
        self._async = session

    def __repr__(self) -> str:
        return f"<ahpack.Session {self.id!r}>"

    info = _call(AsyncSession.info)
    pack = _call(AsyncSession.pack)
    pack_stream = _iterate(AsyncSession.pack_stream)
    watch = _iterate(AsyncSession.watch)
    acknowledge = _call(AsyncSession.acknowledge)
    seal = _call(AsyncSession.seal)
    seal_all = _call(AsyncSession.seal_all)
    finish = _call(AsyncSession.finish)
    delete = _call(AsyncSession.delete)
    delete_consumer = _call(AsyncSession.delete_consumer)
    retire_producer = _call(AsyncSession.retire_producer)
    bin = _call(AsyncSession.bin)
    bins = _iterate(AsyncSession.bins)
    assignments = _iterate(AsyncSession.assignments)
    audit = _call(AsyncSession.audit)
    assess = _call(AsyncSession.assess)


class _ThreadedClient(AsyncClient):
    _runtime = ThreadRuntime


class Client:
    """A connection to a server, made on first use. Threads may share it, and its sessions."""

    def __init__(self, server: str = DEFAULT_SERVER, **options: "Unpack[Options]") -> None:
        self._async = _ThreadedClient(server, **options)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    close = _call(AsyncClient.close)
    session = _open(AsyncClient.session)
    get_session = _open(AsyncClient.get_session)
    delete_session = _call(AsyncClient.delete_session)
    sessions = _iterate(AsyncClient.sessions)
    verify_ratio = _call(AsyncClient.verify_ratio)
    parameter_sets = _call(AsyncClient.parameter_sets)
    parameter_set = _call(AsyncClient.parameter_set)
    server_info = _call(AsyncClient.server_info)
    is_serving = _call(AsyncClient.is_serving)
