"""Sentences that people read. They are stored in English and translated where they are shown."""


def say(template: str, /, **values: object) -> str:
    """Fill in a sentence. The call also marks the template for the translation catalogue."""
    return template.format(**values) if values else template
