"""HTML forms over the schemas that the API loads."""

from fieldqa import moved

moved.answer_for(__name__)
