"""Runs a client's driver. drivers/README.md has the protocol."""

import json
import queue
import subprocess
import sys
import threading
from pathlib import Path

from servers import BUILD, PATIENCE

HERE = Path(__file__).parent
COMMANDS = {
    "cpp": [BUILD / "tests/clients/cpp_driver"],
    "blocking": [sys.executable, HERE / "drivers/python_driver.py", "blocking"],
    "asyncio": [sys.executable, HERE / "drivers/python_driver.py", "asyncio"],
    "node": ["node", HERE / "drivers/node-driver.mjs"],
}


class Refused(Exception):
    """The client's error, with the fields of the protocol as attributes."""

    def __init__(self, fields):
        super().__init__({key: value for key, value in fields.items() if key != "bins"})
        self.__dict__.update(fields)


class Driver:
    """`driver.op(**arguments)` runs a command. `start` and `result` do so in two steps."""

    def __init__(self, name):
        self.name = name
        self.events = []
        self.is_busy = False
        self.has_ended = False
        self._lines = queue.SimpleQueue()
        self._process = subprocess.Popen(
            COMMANDS[name], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        threading.Thread(target=self._read, daemon=True).start()

    def __getattr__(self, op):
        def run(**arguments):
            self.start(op, **arguments)
            return self.result()

        return run

    def start(self, op, **arguments):
        self.events = []
        self.is_busy, self.has_ended = True, False
        print(
            json.dumps({"op": op, **arguments}, default=str), file=self._process.stdin, flush=True
        )

    def await_event(self):
        line = self._next()
        assert "event" in line, f"the command ended with {line}"

    def await_fresh_event(self):
        while not self._lines.empty():
            self.await_event()
        self.await_event()

    def result(self):
        while "event" in (line := self._next()):
            pass
        if "error" in line:
            raise Refused(line["error"])
        return line["result"]

    def stop(self):
        if self.is_busy:
            self._process.kill()
        try:
            self._process.stdin.close()
            assert self._process.wait(PATIENCE) == 0 or self.is_busy
        finally:
            self._process.kill()

    def _next(self):
        line = self._lines.get(timeout=PATIENCE)
        assert line is not None, "the driver has ended"
        if "event" in line:
            self.events.append(line["event"])
        else:
            self.is_busy = False
        return line

    def _read(self):
        for line in map(json.loads, self._process.stdout):
            self.has_ended = "event" not in line
            self._lines.put(line)
        self._lines.put(None)
