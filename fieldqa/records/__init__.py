"""Storage and the rules of the workflow. Permissions are checked here, so that pages and the API cannot differ."""

from fieldqa import moved

moved.answer_for(__name__)
