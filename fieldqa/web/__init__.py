"""The Flask application: thin pages and a thin API over the records."""

from fieldqa import moved
from fieldqa.web.app import create_app

__all__ = ["create_app"]

moved.answer_for(__name__)
