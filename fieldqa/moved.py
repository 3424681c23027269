"""Where released modules have gone, so that their import paths keep working. Nothing in FieldQA uses those paths."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MEMBERS = frozenset({"engineer", "inspector", "viewer"})
_FROM_A_CREW = (frozenset({"installer", "inspector", "engineer"}), _MEMBERS | {"installer"})
_PHOTO_PERMISSIONS = {
    "inspections": (frozenset({"inspector"}), _MEMBERS),
    **dict.fromkeys(("substitutions", "repairs", "test_fastenings"), _FROM_A_CREW),
}
# Each released module, and the modules that now hold its names. A dictionary holds constants that are now unused.
MOVED: dict[str, tuple[str | dict[str, object], ...]] = {
    "documents.pdf.field_reports": (
        "documents.pdf.record_tables",
        "documents.pdf.daily_report",
        "documents.pdf.notice",
    ),
    "engine.alternatives": ("engine.advice.alternatives",),
    "engine.assessment": ("engine.advice.comparing",),
    "engine.bare": ("engine.deck.bare",),
    "engine.beam": ("engine.beam.connectors",),
    "engine.beam_schema": ("engine.design.beam_schema",),
    "engine.cartridges": ("engine.install.cartridges",),
    "engine.changes": ("engine.design.changes", "engine.design.supplied"),
    "engine.connections": (
        "engine.deck.strengths",
        "engine.deck.scope",
        {"SMD": "S-MD 12-24", "RT5": "S-RT5+ M9", "FOLLOWS": {"S-RT5+ M9": "X-HSN 24"}},
    ),
    "engine.deck": ("engine.deck.zone",),
    "engine.deck_schema": ("engine.design.deck_schema",),
    "engine.deck_values": ("engine.deck.constants",),
    "engine.deflection": ("engine.deck.deflection",),
    "engine.design": ("engine.design.model",),
    "engine.drift": ("engine.install.drift",),
    "engine.equations": ("engine.deck.equations",),
    "engine.fields": ("engine.input.fields",),
    "engine.filled": ("engine.deck.filled",),
    "engine.guidance": ("engine.install.guidance",),
    "engine.interpolation": ("engine.deck.interpolation",),
    "engine.margin": ("engine.advice.margin",),
    "engine.names": ("engine.input.names", {"HVB_NAIL": "X-ENP-21 HVB"}),
    "engine.panel": ("engine.deck.panel",),
    "engine.parse": ("engine.input.parse",),
    "engine.quantities": ("engine.install.quantities",),
    "engine.remedies": ("engine.advice.remedies",),
    "engine.schema": ("engine.design.schema", "engine.design.stored"),
    "engine.search": ("engine.advice.search",),
    "engine.seats": ("engine.deck.seats",),
    "engine.selection": ("engine.catalogue.selection",),
    "engine.standoff": (
        "engine.install.standoff",
        {
            "PLACED": "In the right place",
            "CLAMPED": "Deck tight to the steel",
            "WASHERS": {
                "X-HSN 24": "Top hat collapsed",
                "X-ENP-19": "Piston mark on the washer",
                "X-ENP-21 HVB": "Piston mark on the washer",
            },
        },
    ),
    "engine.studs": ("engine.beam.studs",),
    "engine.tables": ("engine.catalogue.tables",),
    "engine.units": ("engine.input.units",),
    "engine.uplift": ("engine.deck.uplift",),
    "engine.verdict": ("engine.conclusion",),
    "records.accepted": ("records.designs.as_built",),
    "records.access": ("records.accounts.access",),
    "records.accounts.allowances": ("records.accounts.quotas",),
    "records.advice": ("records.designs.advice",),
    "records.as_found": ("records.field.as_found",),
    "records.backups": ("records.storage.backups",),
    "records.cards": ("records.designs.cards",),
    "records.checklist": ("records.field.checklist",),
    "records.dashboard": ("records.project.dashboard",),
    "records.exposure": ("records.release.exposure",),
    "records.faults": ("records.findings.raising", "records.findings.faults"),
    "records.field_records": ("records.field.intake", "records.field.kinds"),
    "records.files": ("records.storage.files",),
    "records.findings": ("records.findings.findings",),
    "records.history": ("records.storage.history",),
    "records.images": ("records.pictures.images", "records.pictures.decoder"),
    "records.inspections": ("records.field.inspections",),
    "records.mail": ("records.mail.notices",),
    "records.mailer": ("records.mail.mailer",),
    "records.members": ("records.accounts.members",),
    "records.migrations": ("records.storage.migrations",),
    "records.orders": ("records.project.orders",),
    "records.paging": ("records.storage.paging",),
    "records.people": ("records.accounts.people",),
    "records.photos": ("records.pictures.photos", {"PERMISSIONS": _PHOTO_PERMISSIONS}),
    "records.plans": ("records.project.plans",),
    "records.projects": ("records.project.projects",),
    "records.proposals": ("records.designs.proposals",),
    "records.readers": ("records.formats",),
    "records.readiness": ("records.release.requirements", "records.release.sampling"),
    "records.readings": ("records.field.readings",),
    "records.recomputing": ("records.designs.recomputing",),
    "records.releases": ("records.release.releases",),
    "records.revisions": ("records.designs.revisions",),
    "records.rules": ("records.project.rules",),
    "records.sample": ("records.demo.sample",),
    "records.sample_images": ("records.demo.sample_images",),
    "records.settlements": ("records.findings.acceptance", "records.findings.repairs"),
    "records.shots": ("records.field.test_fastenings",),
    "records.status": ("records.release.status",),
    "records.store": ("records.storage.store", "records.storage.rows"),
    "records.substitutions": ("records.designs.substitutions",),
    "records.tokens": ("records.accounts.tokens",),
    "records.uploads": ("records.pictures.uploads",),
    "records.verification": ("records.storage.verification",),
    "records.zones": ("records.designs.zones",),
    "web.assets": ("web.phone.assets",),
    "web.bodies": ("web.guards.bodies",),
    "web.callers": ("web.guards.callers",),
    "web.card_cache": ("web.card.card_cache",),
    "web.card_parts": ("web.card.card_parts", "web.card.thicknesses"),
    "web.compression": ("web.phone.compression",),
    "web.connections": ("web.waitress_overrides.connections", "web.waitress_overrides.body_limits"),
    "web.design_form": ("web.forms.design_form",),
    "web.field_form": ("web.forms.field_form",),
    "web.formatting": ("web.display.formatting",),
    "web.forms": ("web.forms.form",),
    "web.inspection_form": ("web.forms.inspection_form",),
    "web.lanes": ("web.waitress_overrides.thread_pools",),
    "web.language": ("web.display.language",),
    "web.logs": ("web.server.request_log",),
    "web.memory": ("web.server.memory",),
    "web.offline": ("web.phone.offline",),
    "web.rations": ("web.guards.cpu_quota",),
    "web.release_view": ("web.display.release_view",),
    "web.security": ("web.guards.security",),
    "web.server": ("web.server.running",),
}
PREFIX = "fieldqa."


def _homes(old: str) -> list[Any]:
    homes: list[Any] = []
    for home in MOVED.get(old.removeprefix(PREFIX), ()):
        if isinstance(home, str):
            homes.append(vars(importlib.import_module(PREFIX + home)))
        else:
            homes.append(home)
    return homes


# Remembered, as `mock.patch` deletes a name before it sets it back.
_found: dict[tuple[str, str], dict[str, Any]] = {}


def _home_of(old: str, name: str) -> dict[str, Any] | None:
    if name.startswith("__"):
        return None
    for home in _homes(old):
        if name in home:
            return _found.setdefault((old, name), home)
    return _found.get((old, name))


class _Forwarding(ModuleType):
    """Reads and sets a name where it is now."""

    def __getattr__(self, name: str) -> Any:
        path = f"{self.__name__}.{name}"
        if path.removeprefix(PREFIX) in MOVED:
            return importlib.import_module(path)
        if name == "__all__":
            return [each for each in dir(self) if not each.startswith("_")]
        home = _home_of(self.__name__, name)
        if home is None or name not in home:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return home[name]

    def __setattr__(self, name: str, value: object) -> None:
        # The import system is putting a submodule into its package.
        home = None if isinstance(value, ModuleType) and hasattr(self, "__path__") else _home_of(self.__name__, name)
        if home is None:
            super().__setattr__(name, value)
        else:
            home[name] = value

    def __delattr__(self, name: str) -> None:
        del (_home_of(self.__name__, name) or vars(self))[name]

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *(name for home in _homes(self.__name__) for name in home)})


class _Finder:
    """Comes last, so it is asked only for a module that has no file."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name.startswith(PREFIX) and name.removeprefix(PREFIX) in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run."""


def answer_for(package: str) -> None:
    """Make a package forward old names, if it has a released module's name or held modules that have moved."""
    sys.modules[package].__class__ = _Forwarding


sys.meta_path.append(_Finder())
