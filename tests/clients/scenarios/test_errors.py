"""Every error reaches the caller with its code and its reason."""

import re
from contextlib import contextmanager

import grpc
import pytest
from driver import Refused
from relay import Fault
from servers import ROOT, Server

BEST_FIT = {"capacity": 100, "policy": "best-fit"}


@contextmanager
def refused(code, reason, next_offset=None):
    with pytest.raises(Refused) as caught:
        yield caught
    error = caught.value
    assert (error.code, error.reason, error.next_offset) == (code, reason, next_offset)
    assert error.message
    # C++ has statuses, and the others a class for each code.
    kind = code.title().replace("_", "") + "Error"
    assert getattr(error, "kind", kind) == kind


def test_wrong_settings(client, id):
    for reason, settings in {
        "INVALID_SESSION_ID": {"id": "no spaces, ü"},
        "INVALID_CAPACITY": {"capacity": 0},
        "INVALID_SETTING": {"seal_at": 101},
        "MAX_RATIO_TOO_LOW": {"policy": "guarded-best-fit", "max_ratio": "1.1"},
    }.items():
        with refused("INVALID_ARGUMENT", reason):
            client.session(**{"id": id, **BEST_FIT, **settings})
    client.session(id=id, **BEST_FIT)
    with refused("ALREADY_EXISTS", "SESSION_EXISTS"):
        client.session(id=id, capacity=99, policy="best-fit")


def test_wrong_items_and_offsets(client, server, id):
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[1, 2], producer="p")
    with refused("INVALID_ARGUMENT", "NEGATIVE_SIZE"):
        client.pack(sizes=[-1])
    with refused("INVALID_ARGUMENT", "OVERSIZE_ITEM"):
        client.pack(sizes=[101])
    with refused("INVALID_ARGUMENT", "LABEL_TOO_LONG"):
        client.pack(sizes=[1], labels=["x" * 4097])
    with refused("ALREADY_EXISTS", "OFFSET_CONFLICT", 2):
        client.pack(sizes=[3], producer="p", offset=1)
    with refused("OUT_OF_RANGE", "OFFSET_AHEAD", 2):
        client.pack(sizes=[3], producer="p", offset=5)
    client.finish()
    with refused("FAILED_PRECONDITION", "SESSION_FINISHED"):
        client.pack(sizes=[1])
    assert server.items(id)[0] == [1, 2]


def test_a_refusal_tells_what_was_packed_before_it(client, server, id):
    client.session(id=id, **BEST_FIT)
    with refused("INVALID_ARGUMENT", "OVERSIZE_ITEM") as caught:
        client.pack(sizes=[*[9] * 20_000, 101, *[9] * 20_000])
    assert len(caught.value.bins) == 2 * 8192
    assert caught.value.bins == server.items(id)[2]


def test_what_is_not_there(client, id):
    with refused("NOT_FOUND", "SESSION_NOT_FOUND"):
        client.get_session(id=id)
    client.session(id=id, **BEST_FIT)
    for reason, call in {
        "BIN_NOT_FOUND": lambda: client.bin(index=0),
        "CONSUMER_NOT_FOUND": lambda: client.delete_consumer(name="c"),
        "PRODUCER_NOT_FOUND": lambda: client.retire_producer(name="p"),
        "UNKNOWN_PARAMETER_SET": lambda: client.verify(parameters="none"),
    }.items():
        with refused("NOT_FOUND", reason):
            call()
    with refused("OUT_OF_RANGE", "SEQUENCE_AHEAD"):
        client.watch(from_sequence=1)
    with refused("FAILED_PRECONDITION", "POLICY_NOT_AUDITABLE"):
        client.audit()


def test_a_later_session_of_the_same_id(client, server, id):
    client.session(id=id, **BEST_FIT)
    server.call("DeleteSession", session_id=id)
    server.call("CreateSession", session_id=id, capacity=100)
    for call in (
        client.finish,
        client.delete,
        client.seal,
        client.watch,
        lambda: client.pack(sizes=[1]),
    ):
        with refused("FAILED_PRECONDITION", "SESSION_REPLACED"):
            call()
    assert (server.session(id).finished, server.session(id).item_count) == (False, 0)


def test_the_servers_limits(connect, own, id):
    client = connect(
        own(Server("--max-sessions", 1, "--max-producers", 1, "--max-session-items", 3))
    )
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[1], producer="p")
    for reason, call in {
        "SESSION_LIMIT": lambda: client.session(**BEST_FIT),
        "PRODUCER_LIMIT": lambda: client.pack(sizes=[1]),
        "ITEM_LIMIT": lambda: client.pack(sizes=[1, 1, 1], producer="p"),
    }.items():
        with refused("RESOURCE_EXHAUSTED", reason):
            call()


def test_every_documented_error_in_a_status_that_a_proxy_has_replaced(connect, relay, id):
    rows = re.findall(r"^\| `([A-Z_]+)` \|(.*)", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    errors = [
        (code, reason)
        for code, text in rows
        if code in grpc.StatusCode.__members__
        for reason in re.findall(r"`([A-Z_]+)`", text)
    ]
    assert len(errors) > 30
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    for code, reason in errors:
        number = str(grpc.StatusCode[code].value[0])
        fault = Fault("CANCELLED", reason=reason, next_offset="7", message_bin="Nö".encode())
        fault.trailers.append(("ahpack-code", number))
        if code in ("UNAVAILABLE", "ABORTED"):
            relay.fail("Pack", {0}, fault)
            assert len(client.pack(sizes=[1], producer="p")) == 1
        else:
            relay.fail("Pack", range(9), fault)
            with refused(code, reason, 7) as caught:
                client.pack(sizes=[1], producer="p")
            assert caught.value.message == "Nö"
