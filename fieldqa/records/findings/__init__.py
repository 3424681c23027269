"""The life of a finding: raised, repaired and re-checked, or accepted."""

from fieldqa import moved

moved.answer_for(__name__)
