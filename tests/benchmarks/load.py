"""Requests a second at 32 connections, by wrk, and the two servers that FieldQA is compared with."""

import json
import re
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

SECONDS, ROUNDS = 5, 11
BARE = """
import sys, flask, waitress
from fieldqa.web.server.running import SETTINGS
app = flask.Flask("bare")
app.get("/")(lambda: "<!doctype html><title>Bare</title><p>Hello")
waitress.serve(app, host="127.0.0.1", port=int(sys.argv[1]), **SETTINGS)
"""
# Requests go round the phones, each a path and its cookie. {id} in a path or body becomes a new UUID in each request.
SCRIPT = """
local count, run, method, body, phones = 0, %d, "%s", %s, {%s}
request = function()
  count = count + 1
  local id = string.format("%%08x-0000-4000-8000-%%012x", run, count)
  local phone = phones[count %% #phones + 1]
  wrk.headers["Cookie"] = phone[2]
  return wrk.format(method, (string.gsub(phone[1], "{id}", id)), nil, body and (string.gsub(body, "{id}", id)))
end
"""


def rate(folder, url, path, method="GET", body=None, token=None, headers=None):
    """`path` may be a list of paths, each with a cookie. Stops with an error unless every request succeeded.

    A `body` that is not text goes as JSON.
    """
    phones = [f'{{"{path}"}}'] if isinstance(path, str) else [f'{{"{each}", "{cookie}"}}' for each, cookie in path]
    if body and not isinstance(body, str):
        body = json.dumps(body)
    script = folder / "request.lua"
    script.write_text(SCRIPT % (time.time(), method, f"[==[{body}]==]" if body else "nil", ",".join(phones)))
    headers = {"Accept-Encoding": "gzip", "Content-Type": "application/json"} | (headers or {})
    if token:
        headers["Authorization"] = f"Bearer {token}"
    command = ["wrk", "-t1", "-c32", f"-d{SECONDS}s", "--timeout=30s", "-s", script]
    command += [*(f"-H{name}: {value}" for name, value in headers.items()), url]
    printed = subprocess.run(command, capture_output=True, text=True, check=True, timeout=SECONDS + 60).stdout
    assert "Non-2xx" not in printed and "Socket errors" not in printed, printed
    time.sleep(0.5)  # The server still has the last 32 requests in hand.
    return float(re.search(r"Requests/sec:\s+(\S+)", printed)[1])


def in_turns(**runs):
    """Each one's rate in each round, measured in turns so that a slow moment of the machine falls on all alike."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(ROUNDS)]
    return {name: [each[name] for each in rounds] for name in runs}


@contextmanager
def _serving(command, path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    with subprocess.Popen(
        [sys.executable, *command, port], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            for _ in range(300):
                with suppress(OSError), urllib.request.urlopen(f"http://127.0.0.1:{port}{path}", timeout=5):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def bare_flask():
    return _serving(["-c", BARE], "/")


@contextmanager
def datasette(folder):
    """Its address and a token. It has a table of zones and one of readings, in WAL mode with SQLite's full sync."""
    connection = sqlite3.connect(folder / "deck.db")
    connection.executescript("""
        PRAGMA journal_mode = WAL;
        CREATE TABLE zones (id INTEGER PRIMARY KEY, name, fastener, pattern, sidelap, spacing);
        INSERT INTO zones VALUES (1, 'Zone 1', 'X-HSN 24', '36/7', 'S-SLC 02', 12);
        CREATE TABLE readings (id INTEGER PRIMARY KEY, standoff, checks);
    """)
    connection.close()
    command = ["-m", "datasette", "create-token", "root", "--secret", "benchmark"]
    token = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=True).stdout.strip()
    with _serving(["-m", "datasette", folder / "deck.db", "--root", "--secret", "benchmark", "--port"], "/") as url:
        yield url, token
