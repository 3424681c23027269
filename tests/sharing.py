"""Tests make hundreds of apps. Each would compile every template, and the builder of every URL, again."""

from flask import Flask
from jinja2 import FileSystemBytecodeCache
from werkzeug.routing import Rule

_built = {}


class SharedRule(Rule):
    def _compile_builder(self, append_unknown=True):
        key = (self.rule, repr(self.defaults), append_unknown)
        if key not in _built:
            _built[key] = super()._compile_builder(append_unknown)
        return _built[key]


def share_what_is_compiled(folder):
    """Among all the apps that this process makes from now on."""
    Flask.url_rule_class = SharedRule
    Flask.jinja_options["bytecode_cache"] = FileSystemBytecodeCache(folder)
