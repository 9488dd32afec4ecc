import os
import shutil
import sys
import time

import pytest

import nrng
from nrng_kernels import cache, sources

from ..support import processes

DRAW = "import nrng; print(nrng.default_rng(1).exponential(size=3).tolist())"
NO_COMPILER = "from nrng_kernels.cpu import jit; jit.optimised = None; "
EVERY_KERNEL = """from nrng._cli import known
from nrng._runtime.compiled import ROUTES
[route.load() for route in ROUTES]
[known.evaluate(x.call) for x in known.answers() if "32'" not in x.call and "designed" not in x.call]"""
WATCHED = """import sys
from nrng_kernels import cache, sources
fetch, built, missed = cache.fetch, [], set()

def watching(name, target, made_from, build):
    def watched():
        ran, outer = set(), sys.getprofile()
        sys.setprofile(lambda frame, *_: ran.add(frame.f_code))
        content = build()
        sys.setprofile(outer)
        files = set(code.co_filename for code in ran) & set(map(str, sources.all_files()))
        built.append(name)
        missed.update((name, x) for x in files - set(map(str, sources.files_of(made_from))))
        return content
    return fetch(name, target, made_from, watched)

cache.fetch = watching
{}
print(len(built) > 10, missed)"""


def expected():
    return str(nrng.default_rng(1).exponential(size=3).tolist())


def test_processes_that_start_at_once_share_one_cache(tmp_path):
    racers = [processes.start("-c", DRAW, NRNG_CACHE_DIR=tmp_path) for _ in range(4)]
    assert {processes.finish(racer) for racer in racers} == {expected()}
    stored = sorted(path.name.partition("-")[0] for path in tmp_path.rglob("*") if path.is_file())
    assert stored == ["entries", "entry.draw", "entry.seed", "exponential_float64_s"]
    assert processes.run(NO_COMPILER + DRAW, NRNG_CACHE_DIR=tmp_path) == expected()


def test_a_folder_that_cannot_be_written_is_no_obstacle(tmp_path):
    (tmp_path / "file").touch()  # permissions would not stop root
    assert processes.run(DRAW, NRNG_CACHE_DIR=tmp_path / "file" / "cache") == expected()


def test_a_damaged_entry_is_rebuilt(tmp_path):
    processes.run(DRAW, NRNG_CACHE_DIR=tmp_path)
    (entry,) = tmp_path.rglob("exponential*")
    entry.write_bytes(entry.read_bytes()[:-100])
    assert processes.run(DRAW, NRNG_CACHE_DIR=tmp_path) == expected()
    assert processes.run(NO_COMPILER + DRAW, NRNG_CACHE_DIR=tmp_path) == expected()


def test_a_leading_tilde_means_the_home_folder(tmp_path):
    (home := tmp_path / "home").mkdir()
    places = {"HOME": home, "USERPROFILE": home, "NRNG_CACHE_DIR": "~/x"}
    processes.finish(processes.start("-c", DRAW, cwd=tmp_path, **places))
    assert list(tmp_path.iterdir()) == [home] and list(home.rglob("x/*/exponential*"))


def test_the_variables_come_before_the_systems_own_folder(monkeypatch, tmp_path):
    system = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    expected = {"NRNG_CACHE_DIR": "0", "NUMBA_CACHE_DIR": "1/nrng", system: "2/nrng"}
    for number, name in enumerate(expected):
        monkeypatch.setenv(name, str(tmp_path / str(number)))
    for name, folder in expected.items():
        assert cache.folder() == tmp_path / folder
        monkeypatch.delenv(name)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name, appauthor: tmp_path / name)
    assert cache.folder() == tmp_path / "nrng"


def test_only_our_files_that_are_long_unused_are_pruned(monkeypatch, tmp_path):
    def age(path, seconds=cache.UNUSED_SECONDS + 3600):
        os.utime(path, (time.time() - seconds,) * 2)

    monkeypatch.setenv("NRNG_CACHE_DIR", str(tmp_path))
    kernels = cache.kernel_folder()
    for name in "old", "recent", "read":
        cache.fetch(name, "target", (), lambda: b"code")
    (kernels / "notes-0123456789ab").write_text("mine")
    for path in kernels.iterdir():
        age(path)
    age(*kernels.glob("recent*"), cache.UNUSED_SECONDS - 3600)
    for release in "a" * 16, "b" * 16:
        (tmp_path / release).mkdir()
        shutil.copy2(*kernels.glob("old*"), tmp_path / release)
    age(tmp_path / ("a" * 16))
    cache._prune.cache_clear()  # as in a new process
    assert cache.fetch("read", "target", (), None) == b"code"
    cache.fetch("new", "target", (), lambda: b"code")
    left = sorted((x.parent.name[0], x.name.partition("-")[0]) for x in tmp_path.glob("*/*"))
    assert left == [("b", "old"), ("k", "new"), ("k", "notes"), ("k", "read"), ("k", "recent")]
    assert not (tmp_path / ("a" * 16)).exists()


SOME_OF_EACH_KIND = """import nrng
rng = nrng.default_rng(1)
rng.exponential(), rng.laplace(size=2**20), rng.sphere(3), nrng.stream(1, 0).laplace()
nrng.simulate(lambda s: s.laplace(), 100)"""


@pytest.fixture
def editable(tmp_path):
    """Runs code on a copy of the kernel package, and gives the names of the files that it stored."""
    shutil.copytree(sources.ROOT, tmp_path / "nrng_kernels")

    def run(code, edited=None):
        if edited:
            with (tmp_path / "nrng_kernels" / edited).open("a") as file:
                file.write("EDITED = 1\n")
        before = set(tmp_path.glob("cache/*/*"))
        processes.finish(
            processes.start("-c", code, cwd=tmp_path, NRNG_CACHE_DIR=tmp_path / "cache")
        )
        return sorted(x.name.partition("-")[0] for x in set(tmp_path.glob("cache/*/*")) - before)

    return run


def test_an_edit_renews_only_the_kernels_that_it_touches(editable):
    assert len(editable(SOME_OF_EACH_KIND)) > 10
    no_tracing = "from nrng_kernels.cpu import jit; jit.new_module = None\n"
    assert editable(no_tracing + SOME_OF_EACH_KIND) == []
    verdict = "approved"  # the referee's, which may depend on any file; the trial's kernel is kept
    assert editable(SOME_OF_EACH_KIND, "specs/zipf.py") == [verdict]
    assert editable(SOME_OF_EACH_KIND, "specs/location_scale.py") == [
        verdict, "laplace_float64_ss", "stream.iid.laplace", "trial",
    ]  # fmt: skip
    assert editable(SOME_OF_EACH_KIND, "declared/numbers.py") == [verdict]
    assert "exponential_float64_s" in editable(DRAW, "primitives/philox.py")


def test_code_that_was_loaded_before_an_edit_is_not_stored_as_the_new_code(editable):
    edit = "import nrng; open('nrng_kernels/specs/exponential.py', 'a').write('#'); "
    stored = editable(f"import time, nrng; time.sleep(0.1); {edit}{DRAW}")
    assert "entry.draw" in stored and "exponential_float64_s" not in stored


@pytest.mark.parametrize(
    "calls",
    [
        SOME_OF_EACH_KIND + "\nrng.poisson(4), rng.choice(5, 2), rng.dirichlet([1, 2])",
        pytest.param(EVERY_KERNEL, marks=pytest.mark.long),
    ],
    ids=["some", "all"],
)
def test_tracing_runs_no_file_that_the_key_leaves_out(calls, tmp_path):
    assert processes.run(WATCHED.format(calls), NRNG_CACHE_DIR=tmp_path) == "True set()"
