"""A real `fieldqa` server in a process of its own, on loopback."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path


class Server:
    def __init__(self, data, *options, command=(sys.executable, "-m", "fieldqa", "serve"), **process):
        self.data, self.options, self.command, self.settings = data, options, command, process
        self.port, self.process = 0, None

    def start(self):
        """Start, or start again on the same port."""
        with tempfile.NamedTemporaryFile(dir=Path(self.data).parent, suffix=".log", delete=False) as log:
            self.log = Path(log.name)
            arguments = [*self.command, "--data", str(self.data), "--port", str(self.port), *self.options]
            self.process = subprocess.Popen(arguments, stdout=log, stderr=log, **self.settings)
        self.port = self.port or int(self.wait_for(r" at https?://\S+:(\d+)")[1])
        self.wait_for("is serving")
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def wait_for(self, pattern):
        deadline = time.monotonic() + 60
        while not (found := re.search(pattern, self.log.read_text(errors="replace"))):
            assert self.process.poll() is None and time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.02)
        return found

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
        return self.process.wait(30)

    def kill(self):
        self.process.kill()
        self.process.wait(30)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
