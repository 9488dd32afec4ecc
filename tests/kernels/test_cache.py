import nrng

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
