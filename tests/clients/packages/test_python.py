"""What is particular to the Python package."""

import asyncio
import dataclasses
import inspect
import itertools
import json
import pickle
import queue
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import get_args

import numpy as np
import pytest
from servers import PATIENCE, Server, wait_until

import ahpack
from ahpack import _convert, _producers, _results
from ahpack.v1 import analysis_pb2
from ahpack.v1 import packing_pb2 as pb

BEST_FIT = {"capacity": 100, "policy": "best-fit"}


@pytest.fixture
def api(server):
    with ahpack.Client(server.address) as client:
        yield client


@pytest.fixture
def session(api, id):
    return api.session(id, **BEST_FIT)


def test_results_have_every_field_of_the_protos():
    messages = {**vars(pb), **vars(analysis_pb2)}
    renamed = {
        "SessionInfo": "Session",
        "ServerInfo": "GetServerInfoResponse",
        "Audit": "AuditSessionResponse",
        "Assessment": "AssessSessionResponse",
    }
    kinds = {name for name in ahpack.__all__ if dataclasses.is_dataclass(getattr(ahpack, name))}
    for name in kinds - {"PackedBatch", "SealedBin", "Verification"}:
        fields = {field.name for field in dataclasses.fields(getattr(ahpack, name))}
        assert fields == set(messages[renamed.get(name, name)].DESCRIPTOR.fields_by_name)
    for name in "Policy", "OversizeRule", "BinState", "SealReason":
        enum = messages[name].DESCRIPTOR
        spelled = {_convert.enum_name(enum, value.number) for value in enum.values}
        assert spelled == {None, *get_args(getattr(_results, name))}
    settings = set(inspect.signature(ahpack.Client.session).parameters) - {"self", "id"}
    assert settings == set(pb.CreateSessionRequest.DESCRIPTOR.fields_by_name) - {"session_id"}


def test_both_forms_have_the_same_methods():
    def public(kind):
        return {name: getattr(kind, name).__doc__ for name in dir(kind) if name[0] != "_"}

    assert public(ahpack.Client) == public(ahpack.AsyncClient)
    assert public(ahpack.Session) == public(ahpack.AsyncSession)


def test_results_are_plain_python(api, id):
    wait = timedelta(hours=1, milliseconds=1)
    session = api.session(id, capacity=100, max_wait=wait, max_ratio=Fraction(8, 5))
    session.pack([100, 7], producer="p")
    info = session.info()
    assert (info.policy, info.max_wait, info.expire_after) == ("guarded-forecast", 3600.001, None)
    assert (info.max_ratio, info.total_size, info.next_offsets) == (Fraction(8, 5), 107, {"p": 2})
    assert info.seal_counts == [ahpack.SealCount("full", 1)]
    assert abs(datetime.now(timezone.utc) - info.create_time) < timedelta(hours=1)
    assert list(session.bins(state="open")) == [
        ahpack.Bin(1, 7, 93, "open", None, False, 1, [], [ahpack.Assignment(1, 7, 1, "")])
    ]
    assert api.is_serving()
    assert api.server_info().max_label_bytes == 4096


def test_listed_bins_have_all_their_items(session):
    session.pack([0] * 150)
    assert [len(bin.items) for bin in session.bins()] == [150]


def test_a_verification_can_be_checked_again(api):
    first = api.verify_ratio(api.parameter_set("tuned"), include_certificate=True)
    assert json.loads(first.certificate)
    witnesses = [scenario.witness for scenario in first.scenarios]
    second = api.verify_ratio("tuned", witnesses=witnesses, claim=first.verdict.bound)
    assert second.verdict.proved
    assert [summary.name for summary in api.parameter_sets()][:2] == ["paper", "tuned"]


@pytest.mark.parametrize(
    "form",
    [tuple, iter, np.array, lambda v: np.array(v, np.uint8), lambda v: list(np.array(v))],
)
def test_takes_arrays_and_iterables(session, form):
    assert session.pack(form([60, 50, 40]), labels=form([7, 8, 9])) == [0, 1, 0]
    assert [(a.size, a.label) for a in session.assignments()] == [(60, "7"), (50, "8"), (40, "9")]
    assert session.pack(form([])) == []


def test_a_list_of_numpy_integers_does_not_overflow(session):
    assert len(session.pack(list(np.full(10, 100, np.uint8)))) == 10


@pytest.mark.parametrize(
    ("last", "label", "message"),
    [
        (1.5, "", "the size 1.5 is not an integer"),
        ("1", "", "the size '1' is not an integer"),
        (None, "", "the size None is not an integer"),
        (2**63, "", "does not fit in 64 bits"),
        (1, None, "the label None is neither"),
        (1, b"x", "the label b'x' is neither"),
        (1, "\ud800", "is not valid Unicode"),
    ],
)
def test_a_bad_item_is_found_before_any_is_packed(session, last, label, message):
    with pytest.raises((TypeError, ValueError), match=message):
        session.pack([1] * 9000 + [last], [""] * 9000 + [label])
    assert session.info().item_count == 0


def test_bad_arguments_say_what_is_wrong(api, session, tmp_path):
    (tmp_path / "empty").touch()
    for message, call in {
        "1 labels for 2 sizes": lambda: session.pack([1, 2], ["a"]),
        "labels must be a list": lambda: session.pack([1, 2], "ab"),
        "one-dimensional": lambda: session.pack(np.ones((2, 2), int)),
        "the size 1.0 is not an integer": lambda: session.pack(np.ones(2)),
        "name the producer too": lambda: session.pack([1], offset=0),
        "use one of .*best-fit": lambda: api.session(capacity=1, policy="bestfit"),
        "max_wait is -1": lambda: api.session(capacity=1, max_wait=-1),
        "acknowledge must be": lambda: next(session.watch(acknowledge=False)),
        "must be HOST:PORT": lambda: ahpack.Client("http://127.0.0.1:1"),
        "one word of ASCII": lambda: ahpack.Client(token="a\n"),
        "both tls_cert and tls_key": lambda: ahpack.Client(tls_cert="x"),
        "not a PEM file": lambda: ahpack.Client(tls_ca=tmp_path / "empty"),
        "unexpected keyword argument 'retries'": lambda: ahpack.Client(retries=1),
    }.items():
        with pytest.raises((TypeError, ValueError), match=message):
            call()


def test_errors_cross_between_processes(session):
    with pytest.raises(ahpack.OutOfRangeError) as caught:
        session.pack([1], producer="p", offset=3)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), vars(copy)) == (
        caught.type,
        str(caught.value),
        vars(caught.value),
    )


def test_a_quiet_source_holds_nothing_back(session):
    source = queue.SimpleQueue()
    batches = session.pack_stream(iter(source.get, None))
    source.put((100, "a"))
    assert next(batches) == ahpack.PackedBatch([100], ["a"], [0], [0])
    source.put(5)
    assert next(batches) == ahpack.PackedBatch([5], [""], [1], [])
    source.put(None)
    assert list(batches) == []


def test_an_endless_source_is_read_only_so_far_ahead(session):
    threads = set(threading.enumerate())
    source = itertools.count()
    batches = session.pack_stream(0 for _ in source)
    next(batches)
    batches.close()
    wait_until(lambda: set(threading.enumerate()) <= threads)
    assert next(source) <= 40 * 8192


def test_a_failing_source_keeps_what_it_gave(session):
    with pytest.raises(ZeroDivisionError):
        list(session.pack_stream(6 // n for n in (3, 2, 1, 0)))
    assert [a.size for a in session.assignments()] == [2, 3, 6]


@pytest.mark.parametrize("good", [[1, 2], [(1, "a"), (2, 7)], [1, (2, "b")], [(1, "a"), 2], []])
@pytest.mark.parametrize("bad", [0.5, (0.5, "a"), (1, None), (1, "a", "b"), [1, "a"]])
def test_a_stream_ends_at_a_bad_item(session, good, bad):
    with pytest.raises((TypeError, ValueError)):
        list(session.pack_stream([*good, bad, *good]))
    pairs = [item if isinstance(item, tuple) else (item, "") for item in good]
    assert [(a.size, a.label) for a in session.assignments()] == [(s, str(x)) for s, x in pairs]


def test_a_long_stream_changes_its_name(relay, id, monkeypatch):
    source = queue.SimpleQueue()
    with ahpack.Client(relay.address) as client:
        session = client.session(id, **BEST_FIT)
        batches = session.pack_stream(iter(source.get, None))
        source.put(1)
        next(batches)
        later = time.time() + 700
        monkeypatch.setattr(_producers.time, "time", lambda: later)
        source.put(1)
        next(batches)
        assert session.info().next_offsets == {relay.requests["Pack"][1].producer: 1}
        assert session.info().item_count == 2
        batches.close()


def test_acknowledges_by_hand(session):
    session.pack([100] * 3)
    bins = list(session.watch("c", wait=False, acknowledge="manual"))
    assert session.info().consumers == [ahpack.Consumer("c", 0, 3)]
    assert session.acknowledge("c", bins[1]) == ahpack.Consumer("c", 2, 1)


def test_a_break_acknowledges_the_bins_before_it(session):
    session.pack([100] * 3)
    for bin in session.watch("c"):
        if bin.sequence == 2:
            break
    assert session.info().consumers == [ahpack.Consumer("c", 2, 1)]


def test_closing_ends_a_watch_on_another_thread(api, session):
    with ThreadPoolExecutor() as pool:
        watch = pool.submit(list, session.watch("c"))
        wait_until(lambda: session.info().consumers)
        api.close()
        with pytest.raises(ahpack.AhpackError, match="the client is closed"):
            watch.result(PATIENCE)


def test_threads_and_tasks_share_a_session(own, id):
    server = own(Server("--max-producers", 32))

    async def with_tasks():
        async with ahpack.AsyncClient(server.address) as client:
            session = await client.get_session(id)
            return await asyncio.gather(*(session.pack([100]) for _ in range(100)))

    with ahpack.Client(server.address) as client, ThreadPoolExecutor(50) as pool:
        bins = list(pool.map(client.session(id, **BEST_FIT).pack, [[100]] * 100))
    assert sorted(bins + asyncio.run(with_tasks())) == [[i] for i in range(200)]


def test_a_cancelled_watch_acknowledges_what_was_done(server, session):
    session.pack([100] * 3)

    async def main():
        async with ahpack.AsyncClient(server.address) as client:
            seen = asyncio.Queue()

            async def watch():
                async for bin in (await client.get_session(session.id)).watch("c"):
                    seen.put_nowait(bin)

            task = asyncio.create_task(watch())
            for _ in range(3):
                await seen.get()
            task.cancel()
            with pytest.raises(asyncio.CancelledError):
                await task
        assert asyncio.all_tasks() == {asyncio.current_task()}

    asyncio.run(main())
    assert server.positions(session.id) == {"c": 3}


def test_a_watch_after_a_break_goes_on_from_there(server, session):
    session.pack([100] * 5)

    async def main():
        async with ahpack.AsyncClient(server.address) as client:
            same = await client.get_session(session.id)
            async for bin in same.watch("c"):
                if bin.sequence == 3:
                    break
            return [bin.sequence async for bin in same.watch("c", wait=False)]

    assert asyncio.run(main()) == [3, 4]


def test_a_body_that_never_awaits_is_acknowledged_as_it_goes(server, session):
    session.pack([100] * 200)

    async def main():
        async with ahpack.AsyncClient(server.address) as client:
            async for _ in (await client.get_session(session.id)).watch("c", wait=False):
                time.sleep(0.06)  # noqa: ASYNC251
                if server.positions(session.id)["c"] >= 3:
                    return True
        return False

    assert asyncio.run(main())


def test_a_client_belongs_to_one_event_loop(server):
    client = ahpack.AsyncClient(server.address)
    asyncio.run(client.server_info())
    with pytest.raises(RuntimeError, match="one event loop"):
        asyncio.run(client.server_info())


def test_a_program_ends_with_its_loops_open(server, session):
    session.pack([100] * 3)
    program = """
import ahpack, itertools, sys
session = ahpack.Client(sys.argv[1]).get_session(sys.argv[2])
loops = [session.watch("c"), session.pack_stream(itertools.repeat(1))]
for loop in 2 * loops:
    next(loop)
"""
    command = [sys.executable, "-c", program, server.address, session.id]
    assert subprocess.run(command, timeout=PATIENCE).returncode == 0
    assert server.positions(session.id) == {"c": 1}


def test_forked_workers_make_their_own_clients(server, id):
    program = """
import ahpack, multiprocessing, sys
inherited = ahpack.Client(sys.argv[1])
def work(_):
    with ahpack.Client(sys.argv[1]) as client:
        return client.session(sys.argv[2], capacity=9).pack([9])
def misuse():
    try:
        inherited.server_info()
    except RuntimeError as error:
        return error
inherited.server_info()
inherited.close()
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(sorted(pool.map(work, range(4))), pool.apply(misuse))
"""
    command = [sys.executable, "-c", program, server.address, id]
    output = subprocess.check_output(command, text=True, timeout=PATIENCE)
    assert output.startswith("[[0], [1], [2], [3]] a client does not survive fork()")
