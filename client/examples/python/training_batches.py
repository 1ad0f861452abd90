"""Packs token sequences into training batches of 8,192 tokens, with little padding.

Usage: training_batches.py [HOST:PORT]
After a crash, run it again: nothing is packed twice, and training goes on where it stopped.
"""

import itertools
import random
import sys

import ahpack

CONTEXT = 8192

# In the place of a tokenised data set.
draw = random.Random(1)
sequences = [[row] * min(int(draw.lognormvariate(6.5, 1)) + 1, CONTEXT) for row in range(2000)]


def train(tokens: list[int], boundaries: list[int]) -> None:
    """A real step would build its attention mask from the boundaries."""
    print(f"{len(boundaries)} sequences, {CONTEXT - len(tokens)} tokens of padding")


with ahpack.Client(*sys.argv[1:]) as client:
    session = client.session("epoch-1", capacity=CONTEXT, expected_items=len(sequences))
    session.pack(map(len, sequences), labels=range(len(sequences)), producer="loader", offset=0)
    totals = session.finish()

    for bin in session.watch(consumer="trainer"):
        tokens = [token for row in bin.labels for token in sequences[int(row)]]
        train(tokens, boundaries=list(itertools.accumulate(bin.sizes)))

print(f"{totals.item_count} sequences in {totals.bin_count} batches, {totals.fill:.1%} full")
