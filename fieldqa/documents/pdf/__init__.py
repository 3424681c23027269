"""The PDFs. Each function takes a `Paper` and a record whose reader has been checked."""

from fieldqa import moved

moved.answer_for(__name__)
