"""Imported by the process that test servers are forked from. What an app keeps for the next one is made once."""

import gc
import tempfile

from flask import Flask

from fieldqa.documents import languages
from fieldqa.web import create_app
from tests.sharing import SharedRule

Flask.url_rule_class = SharedRule
with tempfile.TemporaryDirectory() as folder:
    create_app(folder).extensions["store"].close()
languages.translations("es")
gc.freeze()
