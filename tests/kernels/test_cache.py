import os
import sys
import time

import nrng
from nrng_kernels import cache

from ..support import processes

DRAW = "import nrng; print(nrng.default_rng(1).exponential(size=3).tolist())"
NO_COMPILER = "from nrng_kernels.cpu import jit; jit.optimised = None; "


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


def test_only_our_files_of_versions_long_unused_are_pruned(monkeypatch, tmp_path):
    def store(version, name, age):
        monkeypatch.setattr(cache, "source_digest", lambda: version * 16)
        cache.fetch(name, "target", lambda: b"code")
        os.utime(tmp_path / (version * 16), (time.time() - age,) * 2)

    monkeypatch.setenv("NRNG_CACHE_DIR", str(tmp_path))
    old = cache.UNUSED_SECONDS + 3600
    for version, age in {"a": old, "b": old, "c": old - 7200, "d": old}.items():
        store(version, "kernel", age)
    (users := tmp_path / ("b" * 16) / "notes-0123456789ab").write_text("mine")
    os.utime(users.parent, (time.time() - old,) * 2)
    cache._prune.cache_clear()  # as in a new process, which only reads the kernels of version d
    cache._mark_as_used.cache_clear()
    assert cache.fetch("kernel", "target", None) == b"code"
    store("e", "kernel", 0)
    left = sorted((path.parent.name[0], path.name[:5]) for path in tmp_path.glob("*/*"))
    assert left == [("b", "notes"), ("c", "kerne"), ("d", "kerne"), ("e", "kerne")]
    assert not (tmp_path / ("a" * 16)).exists()
