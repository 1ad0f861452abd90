"""What the Python and Node clients do beyond the C++ one. Above all, they need no producer."""

import time

import pytest
from driver import Refused
from relay import Fault
from servers import Server

BEST_FIT = {"capacity": 100, "policy": "best-fit"}


def test_processes_pack_the_same_items_at_once(connect, own, id):
    server = own(Server("--max-producers", 3))
    clients = [connect(server) for _ in range(3)]
    bins = []
    for client in clients:
        client.session(id=id, **BEST_FIT)
    for _ in range(10):
        for client in clients:
            client.start("pack", sizes=[100] * 5)
        for client in clients:
            bins += client.result()
    assert sorted(bins) == list(range(150))
    assert not server.session(id).next_offsets


def test_a_refused_call_leaves_no_name(client, server, id):
    client.session(id=id, **BEST_FIT)
    with pytest.raises(Refused, match="OVERSIZE_ITEM"):
        client.pack(sizes=[1] * 10_000 + [101])
    assert not server.session(id).next_offsets


def test_a_batch_that_arrives_late_is_not_packed_again(connect, relay, server, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    relay.fail("Pack", {0})
    for _ in range(3):
        client.pack(sizes=[5])
    late = relay.requests["Pack"][0]
    server.call("PackBatch", **{field.name: value for field, value in late.ListFields()})
    assert dict(server.session(id).next_offsets) == {late.producer: 3}
    assert server.session(id).item_count == 3


def test_names_that_crashed_processes_left_make_room(connect, own, id):
    server = own(Server("--max-producers", 3))
    client = connect(server)
    client.session(id=id, **BEST_FIT)
    old, recent = (f"temporary-{int(time.time()) - age}-{'0' * 16}" for age in (4000, 3000))
    for producer in old, recent, "temporary-1-mine":
        server.call("PackBatch", session_id=id, sizes=[1], producer=producer)
    assert client.pack(sizes=[1]) == [0]
    assert set(server.session(id).next_offsets) == {recent, "temporary-1-mine"}


def test_a_failure_to_retire_is_not_the_callers(connect, relay, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    relay.fail("RetireProducer", range(9))
    assert [client.pack(sizes=[100]) for _ in range(2)] == [[0], [1]]


@pytest.mark.parametrize("code", ["CANCELLED", "INTERNAL", "UNKNOWN"])
def test_a_connection_that_stays_broken_is_unavailable(connect, relay, id, code):
    client = connect(relay, retry_for=0)
    client.session(id=id, **BEST_FIT)
    relay.fail("Pack", {0}, Fault(code))
    with pytest.raises(Refused, match="a fault of the test") as caught:
        client.pack(sizes=[1])
    assert caught.value.kind == "UnavailableError"


def test_the_default_policy_is_guarded_forecast(client, server, id):
    client.session(id=id, capacity=100)
    assert server.session(id).policy == 8


def test_an_old_server_lacks_the_default_policy(connect, old_server):
    with pytest.raises(Refused, match="too old for the policy guarded-forecast"):
        connect(old_server).session(capacity=100)


def test_an_old_server_that_shuts_down_behind_a_proxy(connect, relay, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    relay.fail("Pack", {0}, Fault("CANCELLED", reason="SHUTTING_DOWN"))
    assert client.pack(sizes=[100]) == [0]
