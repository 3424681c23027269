"""The capacity of a composite beam's shear connection."""

from fieldqa import moved

moved.answer_for(__name__)
