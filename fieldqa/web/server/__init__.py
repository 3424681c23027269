"""Running the app as a server: starting and stopping, the folder's lock, the log of requests, and memory."""

from fieldqa import moved

moved.answer_for(__name__)
