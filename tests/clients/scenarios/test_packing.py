"""What every client does while nothing goes wrong."""

import subprocess

import pytest
from driver import Refused
from relay import Relay
from servers import Server, wait_until

SIZES = [34, 60, 45, 45, 20, 70, 2, 25]
BEST_FIT = {"capacity": 100, "policy": "best-fit"}


def test_packs_and_queries(client, server, id):
    assert client.session(id=id, capacity=100, policy="ah") == server.session(id).uid
    labels = ["a", "", "ü", "😀", "e\nf", "=1+1", "\0", "\ufeffh"]
    assert client.pack(sizes=SIZES, labels=labels) == [0, 0, 1, 1, 2, 3, 3, 4]
    assert client.bins() == [94, 90, 20, 72, 25]
    assert client.bin(index=1) == ["ü", "😀"]
    assert [label for *_, label in client.assignments()] == labels
    assert client.assignments()[4] == [4, 20, 2, "e\nf"]
    assert client.audit() is True
    assert client.assess() == [4, 4]
    client.finish()
    assert server.session(id).finished
    client.delete()
    assert id not in client.sessions()


def test_verifies_the_ratio(client):
    assert client.verify(claim="1.57829") is True
    assert client.verify(claim="1.5") is False


def test_sends_every_setting(client, server, id):
    limits = {
        "capacity": 1000,
        "decimal_places": 2,
        "max_open_bins": 8,
        "max_items_per_bin": 12,
        "seal_at": 990,
        "item_overhead": 3,
        "size_multiple": 4,
        "expected_items": 500,
        "drop_shipped": True,
        "parameter_set": "tuned",
    }
    times = {"max_wait": 2.25, "expire_after": 3600}
    client.session(id=id, max_ratio="1.6", oversize_rule="own-bin", **limits, **times)
    session = server.session(id)
    assert {name: getattr(session, name) for name in limits} == limits
    assert {name: getattr(session, name).ToMilliseconds() / 1000 for name in times} == times
    assert (session.max_ratio.exact, session.oversize_rule, session.policy) == ("8/5", 2, 8)


def test_takes_settings_that_change_nothing(client, id):
    client.session(id=id, capacity=9, size_multiple=1, seal_at=9, max_open_bins=0, max_wait=0)
    assert client.pack(sizes=[9, 9]) == [0, 1]


def test_keeps_the_largest_numbers_exact(client, id):
    largest = 2**53 - 1
    sizes = [largest, 2**28 - 1, 2**28, 2**31, 2**32 - 1, 2**32, largest - 1]
    client.session(id=id, capacity=largest, policy="next-fit")
    client.pack(sizes=sizes)
    assert [size for _, size, *_ in client.assignments()] == sizes


def test_cuts_batches_to_the_servers_limits(connect, own, id):
    server = own(Server("--max-batch-items", 50, "--max-batch-bytes", 4096))
    client = connect(server)
    client.session(id=id, **BEST_FIT)
    sizes = [i % 101 for i in range(3000)]
    labels = ["€" * 85 if 1000 < i < 1200 else "" for i in range(3000)]
    bins = client.pack(sizes=sizes, labels=labels)
    assert server.items(id) == (sizes, labels, bins)


def test_follows_the_pages(client, server, id):
    client.session(id=id, capacity=100, policy="next-fit")
    sizes = [0] * 10_500 + [60] * 10_500
    labels = [f"{i:0>250}" for i in range(len(sizes))]
    bins = client.pack(sizes=sizes, labels=labels)
    assert client.bin(index=0) == labels[:10_501]
    assert client.bins() == [60] * 10_500
    assert client.assignments() == [[i, sizes[i], bins[i], labels[i]] for i in range(len(sizes))]


def test_pipelines_32_batches_and_no_more(connect, own, id):
    relay = own(Relay(own(Server("--max-batch-items", 10))))
    ahead = []

    def count(number, _):
        if number == 0:
            wait_until(lambda: len(relay.requests["Pack"]) >= 32)
        ahead.append(len(relay.requests["Pack"]) - number)

    relay.on_reply["Pack"] = count
    client = connect(relay)
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[1] * 1000)
    assert max(ahead) == 32
    assert {request.session_uid for request in relay.requests["Pack"]} == {
        client.get_session(id=id)
    }
    assert relay.metadata["Pack"][0]["ahpack-session"] == id


def test_a_named_producer_goes_on_or_starts_again(client, server, id):
    client.session(id=id, capacity=100, policy="ah")
    assert client.pack(sizes=SIZES[:2], producer="p") == [0, 0]
    assert client.pack(sizes=SIZES[2:4], producer="p") == [1, 1]
    assert client.pack(sizes=SIZES, producer="p", offset=0) == [0, 0, 1, 1, 2, 3, 3, 4]
    assert server.items(id)[0] == SIZES
    client.retire_producer(name="p")
    assert not server.session(id).next_offsets


def test_seals_by_hand(client, server, id):
    client.session(id=id, **BEST_FIT)
    client.pack(sizes=[60, 60, 60])
    assert client.seal(bins=[1]) == 1
    assert client.seal() == 2
    assert client.pack(sizes=[1]) == [3]


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    for name, issuer in [("ca", None), ("other", None), ("server", "ca"), ("client", "ca")]:
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem"
        if issuer:
            command += f" -CA {issuer}.pem -CAkey {issuer}.key -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text("team 0123456789abcdef0123\n")
    return folder


def test_uses_tls_and_a_token(connect, own, keys, id):
    flags = ["--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"]
    server = own(
        Server(*flags, "--tls-client-ca", keys / "ca.pem", "--tokens-file", keys / "tokens")
    )
    good = {
        "tls_ca": keys / "ca.pem",
        "tls_cert": keys / "client.pem",
        "tls_key": keys / "client.key",
        "token": "0123456789abcdef0123",
    }
    client = connect(server, **good)
    client.session(id=id, **BEST_FIT)
    assert client.pack(sizes=[100]) == [0]
    client.watch(consumer="c", wait=False)
    assert len(client.events) == 1
    for options, code in [
        ({**good, "token": "wrong"}, "UNAUTHENTICATED"),
        ({**good, "tls_ca": keys / "other.pem"}, "UNAVAILABLE"),
        ({"tls_ca": good["tls_ca"], "token": good["token"]}, "UNAVAILABLE"),
        ({}, "UNAVAILABLE"),
    ]:
        client.connect(server=server.address, **options)
        with pytest.raises(Refused) as caught:
            client.get_session(id=id)
        assert caught.value.code == code
