"""What a revision changes in the crew's work."""

from functools import lru_cache
from typing import NamedTuple

from fieldqa.engine.design import changes, schema
from fieldqa.engine.design.model import Design
from fieldqa.engine.install import placement
from fieldqa.engine.text import say

# Only the engineer may change these, but unlike demands and ratings they change what the crew does.
FLAGS = ("exposed", "hurricane_zone")
RESERVED_BUT_INSTALLED = ("notes", "shear_span_mm", *FLAGS)


class Update(NamedTuple):
    """The changes that one revision made, as far as they bear on the work."""

    # The inputs that it changed and that are still as it left them.
    lines: tuple[schema.Difference, ...]
    # Those that a later revision changed again.
    superseded: tuple[schema.Difference, ...]
    # The rules of placement that it brought and that still apply.
    instructions: tuple[str, ...]


@lru_cache(maxsize=1024)
def changed_lines(before: Design, after: Design, system: str) -> tuple[schema.Difference, ...]:
    """Return the inputs that differ between two designs, leaving out the engineer's demands and constants."""
    found = []
    for line in schema.side_by_side(schema.dump_design(before), schema.dump_design(after), system):
        for_the_crew = line.path in RESERVED_BUT_INSTALLED or not changes.is_reserved(line.path)
        if not (line.changed and for_the_crew):
            continue
        # A design leaves out a flag that is not set.
        if line.path in FLAGS and line.after == "–":
            line = line._replace(after=say("no"))
        found.append(line)
    return tuple(found)


@lru_cache(maxsize=1024)
def between(before: Design, after: Design, current: Design, system: str) -> Update:
    """Return what the revision from `before` to `after` means for a crew that now works to `current`."""
    changed_since = {(line.path, line.group) for line in changed_lines(after, current, system)}
    lines, superseded = [], []
    for line in changed_lines(before, after, system):
        if (line.path, line.group) in changed_since:
            superseded.append(line)
        else:
            lines.append(line)
    known, in_force = placement.instructions(before), placement.instructions(current)
    brought = [rule for rule in placement.instructions(after) if rule not in known and rule in in_force]
    return Update(tuple(lines), tuple(superseded), tuple(brought))
