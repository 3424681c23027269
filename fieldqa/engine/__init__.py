"""Designs, selection, stand-off and capacity: pure functions on frozen dataclasses."""

from fieldqa import moved
from fieldqa.engine.capacity import check
from fieldqa.engine.design.schema import dump_design, load_design
from fieldqa.engine.design.stored import design_of
from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.install.cartridges import select

__all__ = ["Invalid", "check", "design_of", "dump_design", "load_design", "select"]

moved.answer_for(__name__)
