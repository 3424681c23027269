"""People, their roles, and what each may do."""

from fieldqa import moved

moved.answer_for(__name__)
