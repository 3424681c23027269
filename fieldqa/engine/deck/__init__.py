"""The capacity of a deck diaphragm."""

from fieldqa import moved

moved.answer_for(__name__)
