"""Results and entries saved by released versions. These files are never made again."""

import pytest
from samples import ROOT

import guessprove

FOLDER = ROOT / "tests" / "released"


def lines(name):
    return (FOLDER / name).read_text().splitlines()


@pytest.mark.parametrize("saved", lines("results.jsonl"), ids=lambda saved: saved[24:70])
def test_a_saved_result_still_checks(saved):
    guessprove.check(saved)


@pytest.mark.parametrize("saved", lines("misread.jsonl"), ids=lambda saved: saved[24:70])
def test_a_saved_proof_of_a_misreading_is_rejected(saved):
    assert guessprove.load(saved).verdict == "proved"
    with pytest.raises(guessprove.Rejected):
        guessprove.check(saved)


def test_a_saved_entry_still_verifies(run):
    done = run("catalog", "verify", "my-paths", "--catalog", FOLDER)
    assert (done.returncode, done.stdout) == (0, "1 entries verified, 0 rejected\n")
    assert run("catalog", "show", "my-paths", "--catalog", FOLDER).stdout.count("Identity") == 3
