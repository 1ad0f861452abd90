"""Bins and time of ahpack and of the packers on PyPI, on public token lengths. peers.sh runs it."""

import csv
import importlib
import importlib.metadata
import os
import random
import signal
import statistics
import sys
import time
from collections import defaultdict
from pathlib import Path

import ahpack

ROUNDS = 5
# A packer that takes longer than this runs only once.
SLOW_SECONDS = 2
# One that takes this much processor time is stopped.
MOST_SECONDS = 10


def read_sets(folder):
    """Yields each set's name, capacity and lengths."""

    def find(name):
        return next(folder.rglob(name), None) or sys.exit(f"peers: {folder} has no {name}")

    def numbers(name):
        _, capacity, *rest = map(int, find(name).read_text().split())
        return capacity, rest

    yield "OpenChat", *numbers("openchat-tokens.txt")
    yield "arXiv", *numbers("arxiv-tokens.txt")
    with find("AzureLLMInferenceTrace_conv.csv").open() as rows:
        yield "Azure", 16384, [int(row["ContextTokens"]) for row in csv.DictReader(rows)]
    capacity, pairs = numbers("bert-squad.txt")
    lengths = [n for n, count in zip(pairs[::2], pairs[1::2], strict=True) for _ in range(count)]
    random.Random(1).shuffle(lengths)
    yield "SQuAD", capacity, lengths


def packers(client):
    """Yields each packer's title, its kind, and a function from lengths to bins of positions."""

    def ours(**settings):
        def pack(lengths, capacity):
            session = client.session(capacity=capacity, **settings)
            bins = defaultdict(list)
            for item, bin in enumerate(session.pack(lengths)):
                bins[bin].append(item)
            return list(bins.values())

        return pack

    def told(lengths, capacity):
        return ours(expected_items=len(lengths))(lengths, capacity)

    yield "ahpack, `guarded-forecast`", "online", ours()
    yield "ahpack, `guarded-forecast`, told the count", "online", told
    yield "ahpack, `guarded-best-fit`", "online", ours(policy="guarded-best-fit")
    yield "ahpack, `guarded-forecast`, 8 open bins", "stream", ours(max_open_bins=8)

    if seqpacker := installed("seqpacker"):

        def whole(strategy):
            return lambda lengths, size: seqpacker.Packer(size, strategy).pack(lengths).bins

        def streamed(strategy):
            def pack(lengths, capacity):
                packer = seqpacker.StreamPacker(capacity, strategy)
                packs = [pack for length in lengths for pack in packer.add(length)]
                return [pack.sequence_ids for pack in packs + packer.finish()]

            return pack

        def buffered(lengths, capacity):
            return [
                [start + item for item in bin]
                for start in range(0, len(lengths), 1000)
                for bin in whole("obfd")(lengths[start : start + 1000], capacity)
            ]

        yield "seqpacker, `obfd`, its default", "offline", whole("obfd")
        yield "seqpacker, `mffd`", "offline", whole("mffd")
        yield "seqpacker, `obfd` on each 1,000 items", "buffered", buffered
        yield "seqpacker, `bf`", "online", whole("bf")
        yield "seqpacker, `StreamPacker` with `nf`", "stream", streamed("nf")
        yield "seqpacker, `StreamPacker` with `hk`", "stream", streamed("hk")
    if lightbinpack := installed("lightbinpack"):
        yield "lightbinpack, `obfd`", "offline", lightbinpack.obfd
    if installed("binpacking"):
        from binpacking.numpy import to_constant_volume

        def constant_volume(lengths, capacity):
            bins = to_constant_volume(dict(enumerate(lengths)), capacity)
            return [list(bin) for bin in bins]

        yield "binpacking, with NumPy", "offline", constant_volume


def installed(name):
    try:
        module = importlib.import_module(name)
    except ImportError:
        return None
    print(name, importlib.metadata.version(name), file=sys.stderr)
    return module


def stop(*_):
    raise TimeoutError


def measure(pack, capacity, lengths):
    times = []
    signal.signal(signal.SIGPROF, stop)
    while len(times) < ROUNDS and max(times, default=0) < SLOW_SECONDS:
        start = time.perf_counter()
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            bins = pack(lengths, capacity)
        except TimeoutError:
            return f"Over {MOST_SECONDS} s of CPU"
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        times.append(time.perf_counter() - start)
    assert sorted(item for bin in bins for item in bin) == list(range(len(lengths)))
    assert all(sum(lengths[item] for item in bin) <= capacity for bin in bins)
    return f"{len(bins):,} in {statistics.median(times) * 1000:,.1f} ms"


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def main():
    sets = list(read_sets(Path(sys.argv[1])))
    with ahpack.Client(os.environ["AHPACK_SERVER"]) as client:
        rivals = list(packers(client))
        row("Bins and time", "Kind", *(name for name, *_ in sets))
        row(*["---"] * (2 + len(sets)))
        row("Items, capacity", "", *(f"{len(lengths):,}, {size:,}" for _, size, lengths in sets))
        row("Lower bound", "", *(f"{-(-sum(lengths) // size):,}" for _, size, lengths in sets))
        for title, kind, pack in rivals:
            row(title, kind, *(measure(pack, size, lengths) for _, size, lengths in sets))


main()
