"""Streams items with offsets, resumes, queries a bin and verifies the ratio.

Usage: example.py [HOST:PORT]. docs/api.md says how to generate the stubs.
"""

import sys
import time
from collections.abc import Iterator

import grpc
from ahpack.v1 import analysis_pb2, analysis_pb2_grpc, packing_pb2, packing_pb2_grpc

SIZES = [34, 60, 45, 45, 20, 70, 2, 25]
BATCH = 3
ATTEMPTS = 10


def batches(
    session: packing_pb2.Session, start: int
) -> Iterator[packing_pb2.PackRequest]:
    for offset in range(start, len(SIZES), BATCH):
        yield packing_pb2.PackRequest(
            session_id=session.id,
            session_uid=session.uid,
            producer="example",
            offset=offset,
            sizes=SIZES[offset:][:BATCH],
        )


def pack(
    stub: packing_pb2_grpc.PackingServiceStub, session: packing_pb2.Session
) -> list[int]:
    """Resumes after the last answer. Offsets make it safe to send a batch again."""
    bins: list[int] = []
    routing = [("ahpack-session", session.id)]
    for attempt in range(1, ATTEMPTS + 1):
        try:
            for reply in stub.Pack(batches(session, len(bins)), metadata=routing):
                bins.extend(reply.bins)
            break
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE or attempt == ATTEMPTS:
                raise
            time.sleep(0.2 * attempt)
    return bins


def main(server: str = "127.0.0.1:50051") -> None:
    with grpc.insecure_channel(server) as channel:
        packing = packing_pb2_grpc.PackingServiceStub(channel)
        session = packing.CreateSession(
            packing_pb2.CreateSessionRequest(session_id="python-example", capacity=100)
        ).session
        for size, index in zip(SIZES, pack(packing, session)):
            print(f"size {size} goes to bin {index}")

        first = packing.GetBin(packing_pb2.GetBinRequest(session_id=session.id, bin=0))
        print(f"bin 0 has load {first.bin.load}")

        analysis = analysis_pb2_grpc.AnalysisServiceStub(channel)
        *_, last = analysis.VerifyRatio(
            analysis_pb2.VerifyRatioRequest(claim="1.57829")
        )
        print("1.57829 is", "proved" if last.verdict.proved else "not proved")


if __name__ == "__main__":
    main(*sys.argv[1:])
