import json
import os
import pty
import subprocess
from contextlib import suppress

import pytest
from samples import CATALAN, ROOT

from guessprove import InputError
from guessprove.catalog.folders import Catalog


def add(run, name="mine", model=CATALAN, *more):
    return run("catalog", "add", name, model, "--catalog", "own", *more)


def test_the_shipped_catalog_verifies(run):
    """`test_export` checks the certificates of all entries. This computes one hashed one again."""
    paths = list((ROOT / "catalog").iterdir())
    assert '"sha256"' in (ROOT / "catalog" / "queen-paths-3.json").read_text()
    done = run("catalog", "verify", "queen-paths-3")
    assert (done.returncode, done.stdout.split()[0]) == (0, "1")
    assert sum(path.stat().st_size for path in paths) < 5_000_000


@pytest.mark.parametrize(
    "query", ["motzkin", "MOTZKIN", "A001006", "a1006", "9, 21, 51, 127", "4 9 21 51"]
)
def test_search(tmp_path, query):
    assert "motzkin" in [header.name for header in Catalog(tmp_path).search(query)]


def test_an_entry_of_ones_own(run, tmp_path):
    assert (
        add(run, "mine", "gf(1/(1-17x))", "--claim", "a(n) = 17^n", "--tag", "seventeen").returncode
        == 0
    )
    assert "mine" in run("catalog", "--catalog", "own", "search", "seventeen").stdout
    assert "a(n) = 17^n" in run("catalog", "show", "mine", "--catalog", "own").stdout
    assert run("terms", "mine", "-n", 3, "--catalog", "own").stdout == "1, 17, 289\n"
    before = (tmp_path / "own" / "mine.json").read_bytes()
    assert "--force" in add(run).stderr
    assert add(run, "mine", CATALAN, "--force", "--claim", "a(n) = 1").returncode == 1
    assert (tmp_path / "own" / "mine.json").read_bytes() == before
    assert run("catalog", "remove", "catalan", "--catalog", "own").returncode == 2
    assert run("catalog", "remove", "mine", "--catalog", "own").returncode == 0
    assert not list((tmp_path / "own").iterdir())


def test_a_saved_result_is_checked_before_it_is_added(run, tmp_path):
    saved = run("solve", CATALAN, "--json").stdout
    (tmp_path / "good.json").write_text(saved)
    (tmp_path / "bad.json").write_text(saved.replace('"14"', '"15"'))
    assert (add(run, "good", "good.json").returncode, add(run, "bad", "bad.json").returncode) == (
        0,
        1,
    )


@pytest.mark.parametrize("name", ["../out", "/tmp/out", "a/b", ".hidden", "", "a\n"])
def test_a_name_cannot_leave_the_folder(tmp_path, name):
    with pytest.raises(InputError, match="cannot name an entry"):
        Catalog(tmp_path / "own").write(name, "", replace=True)


def test_two_at_once_leave_one_whole_entry(run, command, tmp_path):
    racers = [
        subprocess.Popen(
            [*command, "catalog", "add", "same", f"gf(1/(1-{k}x))", "--catalog", tmp_path / "own"]
        )
        for k in (2, 3)
    ]
    assert sorted(racer.wait() for racer in racers) == [0, 2]
    assert run("catalog", "verify", "same", "--catalog", "own").returncode == 0


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    catalog = Catalog(tmp_path)
    catalog.write("kept", "old", replace=False)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        catalog.write("kept", "new", replace=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_damaged_entries_are_named_and_the_rest_work(run, tmp_path):
    add(run)
    text = (tmp_path / "own" / "mine.json").read_text()
    (tmp_path / "own" / "cut.json").write_text(text.replace('"mine"', '"cut"')[:600])
    (tmp_path / "own" / "future.json").write_text(
        text.replace('"catalog_format": 1', '"catalog_format": 2')
    )
    (tmp_path / "own" / "false.json").write_text(
        text.replace('"mine"', '"false"').replace('"14"', '"15"')
    )
    (tmp_path / "own" / "edited.json").write_text(
        json.dumps(json.loads(text) | {"name": "edited"}), encoding="utf-16"
    )
    listed = run("catalog", "list", "--catalog", "own")
    assert {"mine", "edited"} <= set(listed.stdout.split())
    assert "cut.json" in listed.stderr
    assert "newer guessprove" in listed.stderr
    verified = run("catalog", "verify", "mine", "false", "cut", "--catalog", "own")
    assert (verified.returncode, verified.stdout.splitlines()[-1]) == (
        1,
        "1 entries verified, 2 rejected",
    )
    assert run("catalog", "show", "false", "--catalog", "own").returncode == 1


def test_an_unreadable_folder_fails_only_the_catalog_commands(run, tmp_path):
    (tmp_path / "own").touch()
    done = run("solve", "catalan", "--catalog", "own")
    assert done.returncode == 0
    assert "warning: cannot read the catalog own" in done.stderr
    assert "The catalog entry catalan" in done.stdout
    assert run("catalog", "verify", "--catalog", "own").returncode == 2


def test_export(command, tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "cut.json").write_text("{")
    near, far = pty.openpty()
    process = subprocess.Popen(
        [*command, "catalog", "export", "site", "--catalog", "own", "--jobs", "2"],
        cwd=tmp_path,
        stderr=far,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"},
    )
    os.close(far)
    seen = b""
    with suppress(OSError), open(near, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            seen += chunk
    assert process.wait() == 0
    assert b"pages: " in seen
    assert b"cut.json cannot be used" in seen
    index = (tmp_path / "site" / "index.html").read_text()
    pages = list((tmp_path / "site" / "entries").iterdir())
    assert len(pages) == len(list((ROOT / "catalog").iterdir()))
    assert all(f'href="entries/{page.name}"' in index for page in pages)
