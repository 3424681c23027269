"""Checks an installed `fieldqa` from outside the checkout: `python -m tests.installed PATH/TO/fieldqa`."""

import re
import sys
import tempfile
from pathlib import Path
from urllib.request import urlopen

from tests.serving import Server

with (
    tempfile.TemporaryDirectory() as folder,
    Server(Path(folder) / "data", command=(sys.argv[1], "demo"), cwd=folder) as server,
):
    card = urlopen(server.wait_for(r"(http\S+/q/\S+)\n")[1]).read().decode()
    assert "X-HSN 24" in card, "the card needs tables/ and templates/"
    assert "--accent" in card, "the card's own style comes from static/"
    scripts = re.findall(r"/static/[\w./-]+\.js", card)
    assert scripts, "the card names its scripts"
    for script in scripts:
        assert urlopen(server.url + script).read(), f"{script} is installed"
    print(f"{sys.argv[1]} serves the demo from another folder")
