"""A zone's design: the model, its schemas, and changes to it."""

from fieldqa import moved

moved.answer_for(__name__)
