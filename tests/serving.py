"""A real `fieldqa` server in a process of its own, on loopback."""

import http.client
import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path


class Server:
    def __init__(self, data, *options, command=(sys.executable, "-m", "fieldqa", "serve"), **process):
        self.data, self.options, self.command, self.settings = data, options, command, process
        self.port, self.process = 0, None

    def start(self):
        """Start, or start again on the same port."""
        with tempfile.NamedTemporaryFile(dir=Path(self.data).parent, suffix=".log", delete=False) as log:
            self.log = Path(log.name)
            self.process = self.launch(["--data", str(self.data), "--port", str(self.port), *self.options], log)
        self.port = self.port or int(self.wait_for(r" at https?://\S+:(\d+)")[1])
        self.wait_for("is serving")
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def launch(self, arguments, log):
        return subprocess.Popen([*self.command, *arguments], stdout=log, stderr=log, **self.settings)

    def wait_for(self, pattern):
        deadline = time.monotonic() + 60
        while not (found := re.search(pattern, self.log.read_text(errors="replace"))):
            assert self.process.poll() is None and time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.02)
        return found

    def send(self, method, path, body=None, token=None, **headers):
        """The status and the content. A dictionary goes as JSON."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            headers |= {"Authorization": f"Bearer {token}"} if token else {}
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
            response = connection.getresponse()
            return response.status, response.read()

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
