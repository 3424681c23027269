"""Lists of fields that are derived from a schema, so that a new field is in them unless it is left out by name."""

from marshmallow import Schema


def fields_except(schema: Schema, *left_out: str) -> tuple[str, ...]:
    """Return the names of the schema's fields, in order, without those that are left out."""
    unknown = set(left_out) - set(schema.fields)
    if unknown:
        raise ValueError(f"{type(schema).__name__} has no field named {', '.join(sorted(unknown))}.")
    return tuple(name for name in schema.fields if name not in left_out)
