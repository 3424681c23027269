"""E-mail."""

from fieldqa import moved

moved.answer_for(__name__)
