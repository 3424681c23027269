"""Designs, selection, stand-off and capacity: pure functions on frozen dataclasses."""

from fieldqa.engine.capacity import check
from fieldqa.engine.cartridges import select
from fieldqa.engine.fields import Invalid
from fieldqa.engine.schema import dump_design, load_design

__all__ = ["Invalid", "check", "dump_design", "load_design", "select"]
