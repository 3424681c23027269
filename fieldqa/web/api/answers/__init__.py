"""One schema for each JSON answer. It decides which keys are sent, and describes them in the OpenAPI document.

A route names its schema with `route(..., answer=Schema)`. The class's name is its name in the document.
"""
