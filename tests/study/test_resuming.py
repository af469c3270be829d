"""Which rows of a result file stay: by their solver, and by why they failed."""

import re
import shutil
import zipfile

import pytest
from release.stored import STORED
from samples.study_cases import endless, here, solid

from blocksim import InputError
from blocksim.study import Results, Study, jobs
from blocksim.study.fingerprint import FINGERPRINT, read_fingerprint

VALUES = [0.2, 0.3, -1, 0.4]


@pytest.fixture
def study():
    return Study(solid(), {"materials.clay.conductivity": VALUES})


def test_the_fingerprint_follows_the_code_that_decides_results(tmp_path):
    def fingerprint(**changes):
        sources = {"solver/mesh/a.py": b"x = 1\n", "limits.py": b"y = 2\n"} | changes
        shutil.rmtree(tmp_path / "p", ignore_errors=True)
        with zipfile.ZipFile(tmp_path / "p.zip", "w") as archive:
            for name, source in sources.items():
                archive.writestr(f"p/{name}", source)
            archive.extractall(tmp_path)
            zipped = read_fingerprint(zipfile.Path(archive, "p/"))
        assert read_fingerprint(tmp_path / "p") == zipped
        return zipped

    same = {
        "solver/mesh/a.py": b"x = 1\r\n",
        "solver/__pycache__/a.cpython-311.pyc": b"",
        "solver/._a.py": b"",
        "solver/a.py.orig": b"",
        "io/plots.py": b"",
    }
    assert fingerprint(**same) == fingerprint()
    changes = ("solver/mesh/a.py", "limits.py", "physics/b.py", "model/b.py", "study/b.py")
    assert len({fingerprint(), *(fingerprint(**{name: b"x = 3\n"}) for name in changes)}) == 6


@pytest.mark.parametrize("lines", [3, 5])
def test_rows_of_another_solver_are_refused_but_can_be_read(study, tmp_path, lines):
    here(study, path := tmp_path / "out.csv")
    whole = path.read_bytes()
    other = whole.replace(f"f1-{FINGERPRINT}".encode(), b"f1-00000000")
    path.write_bytes(other := b"".join(other.splitlines(keepends=True)[:lines]))
    with pytest.raises(InputError, match=r"another version of the solver.*--restart"):
        here(study, path)
    assert path.read_bytes() == other
    assert len(Results.read(path)["error"]) == lines - 1
    here(study, path, restart=True)
    assert path.read_bytes() == whole


def test_released_rows_stay_only_if_this_solver_agrees(tmp_path):
    study, path = STORED / "studies/grid.toml", tmp_path / "out.csv"
    released = (STORED / "studies/grid-interrupted.csv").read_bytes()
    path.write_bytes(released)
    with pytest.warns(UserWarning, match="3 of the kept rows.*checked agree"):
        kept = here(study, path)
    # As if the release had been 2 % too high for the second design.
    path.write_bytes(wrong := re.sub(rb",0\.4(29|28|30)\d+", rb",0.438", released))
    with pytest.warns(UserWarning, match=r"disagree with this solver.*out\.0\.1\.0\.csv"):
        migrated = here(study, path)
    assert (tmp_path / "out.0.1.0.csv").read_bytes() == wrong
    assert migrated["lambda_eq"] == pytest.approx(kept["lambda_eq"], rel=0.002, nan_ok=True)
    here(study, tmp_path / "fresh.csv")
    assert path.read_bytes() == (tmp_path / "fresh.csv").read_bytes()


def exhausted(*arguments):
    raise MemoryError("no room")


@pytest.mark.parametrize(("fault", "message"), [(exhausted, "Memory"), (endless, "time limit")])
def test_a_design_that_ran_out_of_memory_or_time_is_tried_again(
    study, tmp_path, monkeypatch, fault, message
):
    here(study, tmp_path / "unbroken.csv")
    solve, faults, calls = jobs.solve_section, [None, fault, None], []

    def solve_or_fail(*arguments):
        calls.append(arguments)
        return ((faults.pop() if faults else None) or solve)(*arguments)

    monkeypatch.setattr(jobs, "solve_section", solve_or_fail)
    results = here(study, path := tmp_path / "out.csv", time_limit=0.5)
    assert message in results["error"][1]
    path.write_bytes(path.read_bytes()[:-9])
    calls.clear()
    here(study, path)
    assert path.read_bytes() == (tmp_path / "unbroken.csv").read_bytes()
    assert len(calls) == 2


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), "soon"])
def test_a_bad_time_limit(study, seconds):
    with pytest.raises(InputError, match="time_limit"):
        here(study, time_limit=seconds)
    with pytest.raises(InputError, match="time_limit"):
        Study(solid(), {"name": ["a"]}, time_limit=seconds)
