"""Check that every device here gives the pinned values, and time each card."""

import argparse
import re

from nrng_kernels.cuda import devices

from .._arguments.arrays import check_device, locate_device
from . import bench, info, known

MOST_NAMED = 10  # failures on one device, so that the report stays short
LONGEST = 200  # characters of a call or an error


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="samplers; by default, all")
    parser.add_argument("--device", help="cpu, cuda or cuda:N; by default, all that are present")


def _devices(chosen: str | None) -> list[str]:
    if chosen not in (None, "auto"):
        locate_device(check_device(chosen))
        return [str(chosen)]
    cards = devices.present()
    if not cards.numbers:
        print(f"no GPU was tested: {cards.absence}")
    return ["cpu", *(f"cuda:{number}" for number in cards.numbers)]


def _fault(answer: known.Answer, device: str) -> str | None:
    try:
        return None if known.evaluate(answer.call, device) == answer.digest else "other values"
    except Exception as error:  # the other calls are still worth knowing about
        return repr(error)


def run(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    answers, failed = known.answers(), False
    groups = {
        name: [answer for answer in answers if re.search(rf"\b{re.escape(name)}\(", answer.call)]
        for name in options.names
    }
    if unknown := [name for name, group in groups.items() if not group]:
        raise ValueError(f"NAME must be a sampler, such as normal, got {unknown[0]!r}")
    answers = (
        list(dict.fromkeys(answer for group in groups.values() for answer in group)) or answers
    )
    chosen = _devices(options.device)
    print(info.heading())
    for device in chosen:
        wrong = 0
        for answer in tqdm(answers, device, disable=None, leave=False):
            if fault := _fault(answer, device):
                if (wrong := wrong + 1) <= MOST_NAMED:
                    tqdm.write(f"{device}: FAILED {answer.call[:LONGEST]}: {fault[:LONGEST]}")
        print(
            f"{device}: {len(answers) - wrong} of {len(answers)} known answers are right",
            flush=True,
        )
        failed |= wrong > 0
        if device != "cpu" and not options.names and wrong < len(answers):
            bench.on_a_card(locate_device(check_device(device)))
    return int(failed)
