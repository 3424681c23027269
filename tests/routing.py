"""Each test has an app of its own, for which Werkzeug would compile the builder of every URL again."""

from werkzeug.routing import Rule

_built = {}


class SharedRule(Rule):
    def _compile_builder(self, append_unknown=True):
        key = (self.rule, repr(self.defaults), append_unknown)
        if key not in _built:
            _built[key] = super()._compile_builder(append_unknown)
        return _built[key]
