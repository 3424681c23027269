"""What an administrator does to the server that a phone talks to."""

import itertools
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest import mock

from fieldqa.records.storage import backups
from fieldqa.records.storage.store import stamp
from fieldqa.web.phone import assets
from tests.handsets.network import Network
from tests.site import Api, Site


def quietly(*_):
    pass


class Office:
    def __init__(self, site):
        self.site, self.network = site, Network(site.app)
        self.folder, self.numbers = site.store.folder.parent, itertools.count()
        self.files = assets.contents()
        self.released = dict(self.files)

    def restart(self, folder=None):
        old = self.site
        with self.network.in_use:
            self.site = site = Site(folder or old.store.folder)
            self.network.app = site.app
        site.project, site.users, site.secrets = old.project, old.users, old.secrets
        for name, secret in site.secrets.items():
            setattr(site, name, Api(site.app, f"Bearer {secret}"))

    def back_up(self):
        archive = self.folder / f"backup-{next(self.numbers)}.zip"
        with self.network.in_use:
            assert backups.back_up(self.site.store, archive, quietly) == []
        return archive

    def restore(self, archive):
        folder = self.folder / f"restored-{next(self.numbers)}"
        backups.restore(archive, folder, quietly)
        self.restart(folder)

    def upgrade(self):
        """A release with other static files."""
        with self.network.in_use:
            self.files["app.css"] += b"/* A later release */"
            assets.version.cache_clear()
            self.restart()

    @contextmanager
    def days_later(self, days):
        """By the time that the server tells phones."""
        with mock.patch("fieldqa.web.pages.phone.now", lambda: stamp(datetime.now(UTC) + timedelta(days=days))):
            yield

    def close(self):
        self.network.close()
        self.files.update(self.released)
        assets.version.cache_clear()
