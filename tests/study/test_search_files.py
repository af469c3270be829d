"""The optimiser's files: a search that was stopped ends as one that never was."""

import warnings

import pytest
from samples.study_cases import here, solid

import blocksim
from blocksim import InputError
from blocksim.study import Study, executors, jobs, optimize, trials
from blocksim.study.checkpoint import open_checkpoint, search_files

VARY = {"materials.clay.conductivity": {"from": 0.3, "to": 0.9}}
KEYS = {"limits": {"lambda_eq": {"min": 0.4505}}, "optimize": {"population": 5, "generations": 3}}


@pytest.fixture(scope="module")
def unbroken():
    return here(Study(solid(), VARY, **KEYS), run=optimize)


@pytest.fixture
def out(tmp_path, monkeypatch):
    """The winner's path, after a search that was stopped at its twelfth design."""
    init, steps = trials.Trials.__init__, iter(range(11))

    def advance():
        if next(steps, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(trials.Trials, "__init__", lambda *args: init(*args[:-1], advance))
        here(Study(solid(), VARY, **KEYS), tmp_path / "best.toml", optimize)
    return tmp_path / "best.toml"


def test_a_stopped_search_keeps_its_best_and_solves_nothing_twice(out, unbroken, monkeypatch):
    # A solid block's λ_eq is its conductivity.
    first = unbroken.tried["materials.clay.conductivity"][:12]
    so_far = blocksim.load(search_files(out).so_far).to_dict()["materials"]["clay"]
    assert so_far["conductivity"] == min(value for value in first if value > 0.4505)
    assert not out.exists()
    solve, calls = jobs.solve_section, []
    monkeypatch.setattr(jobs, "solve_section", lambda *args: calls.append(args) or solve(*args))
    best = here(Study(solid(), VARY, **KEYS), out, optimize)
    assert (best, best.resumed, best.value) == (unbroken, 12, pytest.approx(0.451))
    assert len(calls) == unbroken.designs + len(unbroken.finalists) - 12
    assert list(out.parent.iterdir()) == [out]
    assert blocksim.load(out) == unbroken.case


@pytest.mark.parametrize(
    ("damage", "kept"),
    [
        (lambda content: content[:-9], 11),
        (lambda content: content[:5], 0),
        (lambda content: content.replace(b'"lambda_eq": 0.', b'"lambda_eq": 0.0'), 0),
        (lambda content: content + b"\0" * 99, 12),
    ],
)
def test_a_torn_or_edited_journal_is_used_as_far_as_it_is_whole(out, unbroken, damage, kept):
    journal = search_files(out).journal
    journal.write_bytes(damage(journal.read_bytes()))
    with warnings.catch_warnings(action="error"):
        best = here(Study(solid(), VARY, **KEYS), out, optimize)
    assert (best, best.resumed) == (unbroken, kept)


@pytest.mark.parametrize("changed", ["case", "range", "limits", "solver"])
def test_another_search_takes_no_stale_row(out, monkeypatch, changed):
    case = solid(inside={"temperature": 25}) if changed == "case" else solid()
    vary = {key: span | {"from": 0.4} for key, span in VARY.items()} if changed == "range" else VARY
    keys = KEYS | {"limits": {}} if changed == "limits" else KEYS
    if changed == "solver":
        monkeypatch.setattr(executors.Workers, "solver", "00000000")
        monkeypatch.setattr("blocksim.study.running.FINGERPRINT", "00000000")
    with pytest.warns(UserWarning, match="best.resume.jsonl: is of another study"):
        assert here(Study(case, vary, **keys), out, optimize).resumed == 0


@pytest.mark.parametrize("name", ["best.resume.jsonl", "best.so-far.toml"])
def test_a_file_of_the_user_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: the optimiser needs this name"):
        here(Study(solid(), VARY), tmp_path / "best.toml", optimize)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_two_searches_do_not_share_a_journal(tmp_path):
    with open_checkpoint(tmp_path / "best.toml", "first"):
        with pytest.raises(InputError, match="another study is writing"):
            here(Study(solid(), VARY), tmp_path / "best.toml", optimize)
        assert search_files(tmp_path / "best.toml").journal.exists()
