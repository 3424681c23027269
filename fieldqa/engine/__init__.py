"""Designs, selection, stand-off and capacity: pure functions on frozen dataclasses."""

from fieldqa.engine.capacity import check
from fieldqa.engine.cartridges import select
from fieldqa.engine.fields import Invalid
from fieldqa.engine.schema import design_of, dump_design, load_design

__all__ = ["Invalid", "check", "design_of", "dump_design", "load_design", "select"]
