import nrng

from ..support import processes

DRAW = "import nrng; print(nrng.default_rng(1).exponential(size=3).tolist())"
NO_COMPILER = "from nrng_kernels.cpu import jit; jit.optimised = None; "


def expected():
    return str(nrng.default_rng(1).exponential(size=3).tolist())


def test_processes_that_start_at_once_share_one_cache(tmp_path):
    racers = [processes.start("-c", DRAW, NRNG_CACHE_DIR=tmp_path) for _ in range(4)]
    assert {processes.finish(racer) for racer in racers} == {expected()}
    assert len([path for path in tmp_path.rglob("*") if path.is_file()]) == 2  # and the caller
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
