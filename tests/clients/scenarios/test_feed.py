"""How every client watches and acknowledges."""

import pytest
from driver import Refused
from relay import Fault
from servers import wait_until

BEST_FIT = {"capacity": 100, "policy": "best-fit"}


def sequences(client):
    return [bin["sequence"] for bin in client.events]


def test_gives_whole_bins_in_the_order_of_sealing(client, server, id):
    client.session(id=id, max_open_bins=2, **BEST_FIT)
    client.pack(sizes=[60, 70, 30, 55, 58], labels=["a", "b", "c", "", ""])
    client.finish()
    client.watch(consumer="c")
    fields = ["sequence", "index", "load", "reason", "items", "sizes", "labels"]
    assert [[bin[field] for field in fields] for bin in client.events] == [
        [0, 1, 100, "full", [1, 2], [70, 30], ["b", "c"]],
        [1, 0, 60, "open-bins", [0], [60], ["a"]],
        [2, 2, 55, "finish", [3], [55], [""]],
        [3, 3, 58, "finish", [4], [58], [""]],
    ]
    assert server.positions(id) == {"c": 4}
    client.watch(from_sequence=3)
    assert sequences(client) == [3]
    client.delete_consumer(name="c")
    assert server.positions(id) == {}


def test_waits_for_bins_and_acknowledges_while_it_waits(client, server, id):
    client.session(id=id, max_wait=0.05, **BEST_FIT)
    client.start("watch", consumer="c")
    server.call("PackBatch", session_id=id, sizes=[1])
    client.await_event()
    assert client.events[0]["reason"] == "wait"
    wait_until(lambda: server.positions(id) == {"c": 1})
    server.call("FinishSession", session_id=id)
    client.result()


@pytest.mark.parametrize("acknowledge", ["background", "each"])
def test_a_bin_whose_body_fails_comes_again(client, connect, server, id, acknowledge):
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[100] * 6)
    client.watch(consumer="c", acknowledge=acknowledge, fail_at=4)
    assert server.positions(id) == {"c": 4}
    successor = connect(server)
    successor.get_session(id=id)
    successor.watch(consumer="c", wait=False)
    assert sequences(successor) == [4, 5]


def test_acknowledges_many_at_a_time_with_the_cursor(connect, relay, server, id):
    client = connect(relay)
    uid = client.session(id=id, **BEST_FIT)
    client.pack(sizes=[100] * 300)
    # The first acknowledgement has no answer until every bin is done.
    relay.on_reply["AcknowledgeBins"] = lambda *_: wait_until(lambda: len(client.events) == 300)
    client.watch(consumer="c", wait=False)
    assert server.positions(id) == {"c": 300}
    sent = relay.requests["AcknowledgeBins"]
    assert len(sent) <= 3
    assert all(request.cursor and request.session_uid == uid for request in sent)


def test_drops_half_a_bin_and_resumes_at_the_cursor(connect, relay, id):
    client = connect(relay)
    uid = client.session(id=id, capacity=100, policy="next-fit")
    labels = ["first", *(f"{i:0>250}" for i in range(17_000)), "last"]
    client.pack(sizes=[100, 1, *[0] * 16_999, 100], labels=labels)
    passed = []

    def cut_once(_, message):
        if len(relay.requests["WatchBins"]) > 1:
            return
        if passed and passed[-1].bins and passed[-1].bins[-1].more:
            raise Fault()
        passed.append(message)

    relay.on_reply["WatchBins"] = cut_once
    client.watch(from_sequence=0, wait=False)
    assert [bin["labels"] for bin in client.events] == [labels[:1], labels[1:-1], labels[-1:]]
    _, second = relay.requests["WatchBins"]
    assert (second.cursor, second.session_uid) == (passed[-1].cursor, uid)


def test_opens_a_silent_watch_again(connect, relay, server, id):
    client = connect(relay, stall_timeout=0.4)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[100] * 3)
    relay.freeze("WatchBins", at=1)
    client.watch(consumer="c", wait=False)
    assert sequences(client) == [0, 1, 2]
    assert len(relay.requests["WatchBins"]) >= 2


def test_repeats_a_lost_acknowledgement(connect, relay, server, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[100])
    relay.fail("AcknowledgeBins", at={0})
    client.watch(consumer="c", wait=False)
    assert len(relay.requests["AcknowledgeBins"]) == 2
    assert server.positions(id) == {"c": 1}


@pytest.mark.parametrize("wait", [False, True])
def test_reports_a_refused_acknowledgement(connect, relay, server, id, wait):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[100])
    relay.fail("AcknowledgeBins", {0}, Fault("FAILED_PRECONDITION", reason="FEED_REWOUND"))
    client.start("watch", consumer="c", wait=wait)
    wait_until(lambda: relay.requests["AcknowledgeBins"])
    # A client hears of it with the next message. These come sooner than a heartbeat.
    wait_until(lambda: server.call("PackBatch", session_id=id, sizes=[100]) and client.has_ended)
    with pytest.raises(Refused, match="FEED_REWOUND"):
        client.result()
