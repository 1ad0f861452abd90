"""The real programs that the clients are tested against, on loopback."""

import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import grpc

from ahpack.v1 import packing_pb2 as pb
from ahpack.v1 import packing_pb2_grpc

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ.get("AHPACK_BUILD", ROOT / "build"))
# In seconds. Only a test that has failed waits this long.
PATIENCE = 90


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def free_address():
    """The port stays bound, so no other test gets it while its server is down."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    port = holder.getsockname()[1]
    holder.detach()
    return f"127.0.0.1:{port}"


def channel_to(address):
    options = ["grpc.enable_http_proxy", "grpc.enable_retries"]
    return grpc.insecure_channel(
        address, [("grpc.use_local_subchannel_pool", 1), *((name, 0) for name in options)]
    )


def ask(server, method, **fields):
    """Asks through the bare stub, so that a client is not its own witness."""
    with channel_to(server.address) as channel:
        request = getattr(pb, f"{method}Request")(**fields)
        stub = packing_pb2_grpc.PackingServiceStub(channel)
        return getattr(stub, method)(request, timeout=PATIENCE)


class Program:
    """A child process with a log. Leaving a `with` block ends it."""

    def run(self, command, ready, **options):
        with tempfile.NamedTemporaryFile("r", errors="replace") as log, open(log.name, "a") as out:
            self.process = subprocess.Popen(command, stdout=out, stderr=out, **options)

            def is_ready():
                log.seek(0)
                assert self.process.poll() is None, log.read()
                return ready(log.read())

            try:
                return wait_until(is_ready)
            except BaseException:
                self.stop()
                raise

    def stop(self, how=signal.SIGKILL):
        self.process.send_signal(how)
        self.process.wait(PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Server(Program):
    def __init__(self, *flags, store="memory", program=BUILD / "bin/ahpackd"):
        self.address = free_address()
        self._command = [program, "--store", store, "--log-format", "text", *map(str, flags)]
        self.start()

    def start(self):
        """After a stop, it starts at the same address."""
        self.address = self.run(
            [*self._command, "--listen", self.address],
            lambda log: re.search(r"is listening on (\S+:\d+)\s", log),
        )[1]

    def call(self, method, **fields):
        return ask(self, method, **fields)

    def session(self, id):
        return self.call("GetSession", session_id=id).session

    def positions(self, id):
        return {consumer.name: consumer.next_sequence for consumer in self.session(id).consumers}

    def items(self, id):
        """Returns the sizes, the labels and the bins."""
        sizes, labels, bins, token = [], [], [], ""
        while True:
            page = self.call("ListAssignments", session_id=id, page_size=100_000, page_token=token)
            sizes += page.sizes
            labels += page.labels
            bins += page.bins
            if not (token := page.next_page_token):
                return sizes, labels, bins


class Postgres(Program):
    def __init__(self):
        self._folder = tempfile.mkdtemp()
        # PostgreSQL refuses to run as root, and Debian keeps its programs off the path.
        user = {"user": "nobody", "cwd": self._folder} if os.geteuid() == 0 else {}
        if user:
            shutil.chown(self._folder, "nobody")
        programs = next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), Path("initdb")).parent
        data = f"{self._folder}/data"
        flags = ["--no-sync", "--auth=trust", "--username=ahpack", "--encoding=UTF8", "--locale=C"]
        subprocess.run(
            [programs / "initdb", *flags, data], check=True, stdout=subprocess.DEVNULL, **user
        )
        self.run(
            [programs / "postgres", "-D", data, "-k", self._folder, "-c", "listen_addresses="],
            lambda log: "ready to accept connections" in log,
            **user,
        )
        self.url = f"postgresql://ahpack@/postgres?host={self._folder}"

    def __exit__(self, *_):
        self.stop(signal.SIGQUIT)
        shutil.rmtree(self._folder)


class Haproxy(Program):
    """With the shipped settings."""

    def __init__(self, first, second):
        self.address = free_address()
        settings = {
            "AHPACK_PROXY_LISTEN": self.address,
            "AHPACK_REPLICA_1": first.address,
            "AHPACK_REPLICA_2": second.address,
            "AHPACK_DNS": free_address(),
        }
        command = ["/usr/sbin/haproxy", "-db", "-f", ROOT / "deploy/haproxy/haproxy.cfg"]
        self.run(command, lambda _: self._answers(), env=settings)

    def _answers(self):
        try:
            return ask(self, "GetServerInfo")
        except grpc.RpcError:
            return None
