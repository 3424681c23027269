import zipfile

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.records.pictures import photos


def run(*words):
    ran = CliRunner().invoke(main, list(map(str, words)))
    return ran.exit_code, ran.output


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and ".db" not in path.name
    }


@pytest.fixture
def archive(demo, tmp_path):
    assert run("backup", tmp_path / "backup.zip", "--data", demo.store.folder)[0] == 0
    return tmp_path / "backup.zip"


def test_a_restored_folder_is_the_same(demo, archive, tmp_path):
    assert run("restore", archive, "--data", tmp_path / "new")[0] == 0
    assert contents(tmp_path / "new") == contents(demo.store.folder)
    assert run("verify", "--data", tmp_path / "new") == run("verify", "--data", demo.store.folder)


def test_nothing_is_overwritten(demo, archive):
    before = archive.read_bytes(), contents(demo.store.folder)
    assert "exists already" in run("backup", archive, "--data", demo.store.folder)[1]
    assert "not empty" in run("restore", archive, "--data", demo.store.folder)[1]
    assert (archive.read_bytes(), contents(demo.store.folder)) == before


@pytest.mark.parametrize("harm", ["cut", "flipped", "foreign"])
def test_a_bad_archive_leaves_the_folder_empty(archive, tmp_path, harm):
    content = archive.read_bytes()
    if harm == "foreign":
        with zipfile.ZipFile(archive, "a") as opened:
            opened.writestr("../outside", "x")
    else:
        archive.write_bytes(content[:5000] + (b"" if harm == "cut" else bytes(10) + content[5010:]))
    code, printed = run("restore", archive, "--data", tmp_path / "new")
    assert (code, "not a FieldQA backup" in printed, list((tmp_path / "new").iterdir())) == (2, True, [])


def test_data_with_a_lost_photo_is_saved_and_restored_only_on_request(demo, tmp_path):
    photos.path(demo.store, demo.store.value("SELECT sha256 FROM photos")).unlink()
    assert run("backup", tmp_path / "b.zip", "--data", demo.store.folder)[0] == 1
    code, printed = run("restore", tmp_path / "b.zip", "--data", tmp_path / "new")
    assert (code, "Missing: photo" in printed, list((tmp_path / "new").iterdir())) == (1, True, [])
    run("restore", tmp_path / "b.zip", "--data", tmp_path / "new", "--keep-faulty")
    assert (tmp_path / "new" / "fieldqa.db").exists()
