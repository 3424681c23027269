"""Accounts, members and API tokens."""

from fieldqa.web.api.answers.base import Answer, Boolean, String


class Named(Answer):
    id = String()
    name = String()
    email = String()


class Person(Named):
    admin = Boolean()
    disabled = Boolean(attribute="disabled_at")


class PersonWithLink(Person):
    link = String()


class Member(Named):
    role = String()
    joined = Boolean()
    disabled = Boolean(attribute="disabled_at")


class Invitation(Named):
    role = String()
    link = String(allow_none=True)
    disabled = Boolean(attribute="disabled_at")


class Token(Answer):
    id = String()
    label = String()
    at = String()


class NewToken(Token):
    token = String()
