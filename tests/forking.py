"""Servers for the browser tests, forked from a process that has imported FieldQA. Each spares two seconds."""

import multiprocessing
import os
from pathlib import Path

from flask import Flask

from fieldqa.cli import main
from tests.serving import Server
from tests.sharing import share_what_is_compiled

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload([__name__, "tests.warm"])


def _serve(arguments, log, templates):
    with Path(log).open("ab") as out:
        os.dup2(out.fileno(), 1)
        os.dup2(out.fileno(), 2)
    share_what_is_compiled(templates)
    main(arguments, prog_name="fieldqa")


class Fork(FORKS.Process):
    """With as much of `subprocess.Popen` as `Server` uses."""

    def poll(self):
        return self.exitcode

    def wait(self, seconds):
        self.join(seconds)
        assert self.exitcode is not None, "The server did not stop"
        return self.exitcode


class ForkedServer(Server):
    def launch(self, arguments, log):
        templates = Flask.jinja_options["bytecode_cache"].directory
        fork = Fork(target=_serve, args=(["serve", *arguments], log.name, templates))
        fork.start()
        return fork
