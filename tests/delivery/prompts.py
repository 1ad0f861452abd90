"""The first example of docs/clients.md, with what it leaves to the reader."""

import sys

import ahpack

lengths = [1 + i * 997 % 4000 for i in range(1000)]
ids = [f"prompt-{i}" for i in range(1000)]
shipped = []


def ship(labels):
    shipped.extend(labels)
    # The last bins come only through max_wait.
    if len(shipped) == len(ids):
        session.finish()


with ahpack.Client(sys.argv[1]) as client:
    session = client.session("prompts", capacity=8192, max_open_bins=8, max_wait=2.0)
    bins = session.pack(lengths, labels=ids)
    for bin in session.watch(consumer="trainer"):
        ship(bin.labels)

    assert sorted(shipped) == sorted(ids)
    assert session.info().consumers == [ahpack.Consumer("trainer", max(bins) + 1, 0)]
    print(len(shipped), "prompts shipped")
