"""Every item is packed once and every bin is seen once, whatever happens on the way."""

import shutil
import signal
from types import SimpleNamespace

import pytest
from driver import Refused
from relay import Fault, Relay
from servers import Haproxy, Postgres, Server, ask, free_address

BEST_FIT = {"capacity": 100, "policy": "best-fit"}
# Several batches of equal items, so that only the offsets can tell a repeat.
MANY = [7] * 30_000


class Traffic:
    """A producer with an endless source, and a consumer."""

    def __init__(self, connect, to, id, folder, **options):
        self.id = id
        self.until = folder / "enough"
        self.producer, self.consumer = connect(to, **options), connect(to, **options)
        for client in self.producer, self.consumer:
            client.session(id=id, max_open_bins=4, **BEST_FIT)
        self.producer.start("produce", until=self.until)
        self.consumer.start("watch", consumer="c")
        self.await_progress()

    def await_progress(self):
        for _ in range(3):
            self.producer.await_fresh_event()
            self.consumer.await_fresh_event()

    def end_and_check(self, server):
        self.await_progress()
        self.until.touch()
        self.producer.result()
        batches = self.producer.events
        self.producer.finish()
        self.consumer.result()
        bins = [bin for batch in batches for bin in batch]
        items = range(len(bins))
        assert server.items(self.id) == ([1 + i * 37 % 60 for i in items], [*map(str, items)], bins)
        seen = self.consumer.events
        assert [bin["sequence"] for bin in seen] == list(range(max(bins) + 1))
        shipped = sorted((int(label), bin["index"]) for bin in seen for label in bin["labels"])
        assert shipped == list(enumerate(bins))
        assert server.positions(self.id) == {"c": len(seen)}


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as database:
        yield database


@pytest.fixture
def replicas(postgres, own):
    return [own(Server("--shutdown-grace", 1, store=postgres.url)) for _ in range(2)]


def test_a_restart(connect, own, id, tmp_path):
    server = own(Server(store=f"sqlite:{tmp_path}/sessions.db"))
    traffic = Traffic(connect, server, id, tmp_path)
    for how in signal.SIGKILL, signal.SIGTERM:
        server.stop(how)
        server.start()
        traffic.await_progress()
    traffic.end_and_check(server)


def test_a_rolling_restart_behind_haproxy(connect, own, replicas, id, tmp_path):
    traffic = Traffic(connect, own(Haproxy(*replicas)), id, tmp_path)
    for replica in replicas:
        replica.stop(signal.SIGTERM)
        traffic.await_progress()
        replica.start()
    traffic.end_and_check(replicas[0])


def test_no_replica_behind_haproxy(connect, own, id):
    server = own(Server())
    client = connect(own(Haproxy(server, server)), retry_for=0.2)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[1])
    server.stop()
    # The proxy's own answer must read as one that is worth a retry.
    for call in client.finish, client.watch, lambda: client.pack(sizes=[1]):
        with pytest.raises(Refused) as caught:
            call()
        assert caught.value.code == "UNAVAILABLE"


def test_a_frozen_replica_behind_haproxy(connect, own, replicas, id, tmp_path):
    traffic = Traffic(connect, own(Haproxy(*replicas)), id, tmp_path)
    for replica in replicas:
        replica.process.send_signal(signal.SIGSTOP)
        traffic.await_progress()
        replica.process.send_signal(signal.SIGCONT)
    traffic.end_and_check(replicas[0])


def test_errors_keep_their_codes_behind_haproxy(connect, own, server, id):
    client = connect(own(Haproxy(server, server)))
    client.session(id=id, **BEST_FIT)
    for _ in range(10):
        with pytest.raises(Refused) as caught:
            client.pack(sizes=[101, *MANY])
        assert (caught.value.code, caught.value.reason) == ("INVALID_ARGUMENT", "OVERSIZE_ITEM")
        assert "101" in caught.value.message


@pytest.mark.parametrize(
    "code", ["UNAVAILABLE", "ABORTED", "CANCELLED", "INTERNAL", "UNKNOWN", "RESOURCE_EXHAUSTED"]
)
def test_a_lost_reply(connect, relay, server, id, code):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    relay.fail("Pack", {0, 2}, Fault(code))
    bins = client.pack(sizes=MANY)
    assert server.items(id) == (MANY, [], bins)
    assert len(relay.metadata["Pack"]) == 3


def test_a_silent_stream(connect, relay, server, id):
    client = connect(relay, stall_timeout=0.4)
    client.session(id=id, **BEST_FIT)
    relay.freeze("Pack", at=1)
    bins = client.pack(sizes=MANY)
    assert server.items(id) == (MANY, [], bins)
    assert len(relay.metadata["Pack"]) >= 2


def test_a_silent_call(connect, relay, server, id):
    client = connect(relay, stall_timeout=0.4)
    client.session(id=id, **BEST_FIT)
    relay.freeze("FinishSession", at=0)
    client.finish()
    assert len(relay.requests["FinishSession"]) >= 2


def test_a_message_that_is_too_large_is_not_sent_again(connect, relay, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    relay.fail("SealBins", {0}, Fault("RESOURCE_EXHAUSTED", "Received message larger than max"))
    with pytest.raises(Refused, match="RESOURCE_EXHAUSTED"):
        client.seal()


def test_lost_replies_to_create_and_delete(connect, own):
    relay = own(Relay(own(Server())))
    client = connect(relay)
    relay.fail("CreateSession", {0})
    relay.fail("DeleteSession", {0})
    client.session(**BEST_FIT)
    assert len(client.sessions()) == 1
    client.delete()
    assert client.sessions() == []


def test_a_repeated_seal_spares_later_bins(connect, relay, server, id):
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[60])

    def pack_and_fail(number, _):
        if number == 0:
            server.call("PackBatch", session_id=id, sizes=[60], producer="other")
            raise Fault()

    relay.on_reply["SealBins"] = pack_and_fail
    client.seal()
    assert (server.session(id).sealed_bin_count, server.session(id).open_bin_count) == (1, 1)


def test_a_restore_that_rewinds_the_feed(connect, own, id, tmp_path):
    live, backup = tmp_path / "live", tmp_path / "backup"
    live.mkdir()
    server = own(Server(store=f"sqlite:{live}/sessions.db"))
    client = connect(server)
    client.session(id=id, **BEST_FIT)
    server.stop()
    shutil.copytree(live, backup)
    # The restored store has as many bins, but others.
    with Server(store=f"sqlite:{backup}/sessions.db") as other:
        other.call("PackBatch", session_id=id, sizes=[100, 100], labels=["x", "y"])
    server.start()
    client.pack(sizes=[100], labels=["a"])
    client.start("watch")
    client.await_event()
    server.stop()
    shutil.rmtree(live)
    backup.rename(live)
    server.start()
    with pytest.raises(Refused, match="FEED_REWOUND"):
        client.result()
    assert [bin["labels"] for bin in client.events] == [["a"]]


def test_gives_up_on_a_server_that_stays_away(connect, own, id):
    server = own(Server())
    client = connect(server, retry_for=0.2)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[1])
    server.stop()
    for call in client.finish, client.watch, lambda: client.pack(sizes=[1]):
        with pytest.raises(Refused, match=server.address) as caught:
            call()
        assert caught.value.code == "UNAVAILABLE"


def test_does_not_wait_for_a_server_that_was_never_there(connect):
    nowhere = SimpleNamespace(address=free_address())
    with pytest.raises(Refused, match=f"no server answers at {nowhere.address}"):
        connect(nowhere, retry_for=3600).sessions()


def test_an_old_server_that_ignores_a_setting(connect, old_server, id):
    client = connect(old_server)
    for setting, value in {
        "max_open_bins": 8,
        "max_items_per_bin": 8,
        "seal_at": 90,
        "max_wait": 0.5,
        "item_overhead": 1,
        "size_multiple": 2,
        "expected_items": 10,
        "drop_shipped": True,
        "expire_after": 60,
    }.items():
        with pytest.raises(Refused) as caught:
            client.session(id=id, **BEST_FIT, **{setting: value})
        assert (caught.value.code, caught.value.reason) == ("UNIMPLEMENTED", "SETTING_IGNORED")
        assert setting.replace("_", "") in caught.value.message.lower().replace("_", "")
    before = client.sessions()
    with pytest.raises(Refused, match="SETTING_IGNORED"):
        client.session(**BEST_FIT, max_open_bins=8)
    assert client.sessions() == before


def test_an_old_server_serves_what_it_has(connect, old_server, id):
    client = connect(old_server)
    with pytest.raises(Refused, match="UNKNOWN_POLICY"):
        client.session(id=id, capacity=100, policy="guarded-forecast")
    client.session(id=id, **BEST_FIT)
    assert [client.pack(sizes=[50]) for _ in range(3)] == [[0], [0], [1]]
    assert len(ask(old_server, "GetSession", session_id=id).session.next_offsets) == 1
    with pytest.raises(Refused, match="UNIMPLEMENTED"):
        client.watch()
