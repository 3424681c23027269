"""Running the app as a server: starting and stopping, the log of requests, and memory."""

from fieldqa import moved

moved.answer_for(__name__)
