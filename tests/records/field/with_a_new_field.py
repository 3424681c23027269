"""Run by `test_new_field.py` in a copy of FieldQA whose inspections and readings have gained fields."""

import sqlite3
import sys
import zipfile

import pytest

from fieldqa.records.storage.verification import verify
from tests.forms import filled
from tests.site import Site, good


def main(archive, folder):
    zipfile.ZipFile(archive).extractall(folder)
    site = Site(folder).staff()
    zone = site.zone()
    first = site.inspect(zone, good(lot="L-7"), weather="Sleet", deck_ft=41.123456)
    assert (first["weather"], first["deck_ft"], first["readings"][0]["lot"]) == ("Sleet", 41.123456, "L-7")

    browser = site.browser("inspector")
    form = filled(browser.get(f"{zone['path']}/inspect?corrects={first['id']}"))
    browser.post(f"{zone['path']}/inspect", form | {"action": "save", "reason": "Wrong bay", "location": "C-5"})
    second = site.store.one("SELECT * FROM inspections WHERE corrects = ?", first["id"])
    assert (second["weather"], second["deck_ft"], second["readings"][0]["lot"]) == ("Sleet", 41.123456, "L-7")

    with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
        site.store.connection.execute("UPDATE inspections SET weather = 'Sun'")
    assert verify(site.store, archive.removesuffix(".zip")[-64:]).faults == []


if __name__ == "__main__":
    main(*sys.argv[1:])
