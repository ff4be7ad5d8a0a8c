"""Run the campaign or the fuzzer over many seeds, under caps on time and memory."""

import argparse
import contextlib
import importlib
import multiprocessing
import resource
import signal
import sys
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial


class OutOfTime(BaseException):
    pass


def _out_of_time(*_):
    raise OutOfTime


def _one(module, seconds, seed):
    signal.signal(signal.SIGALRM, _out_of_time)
    signal.alarm(seconds)
    try:
        return importlib.import_module(module).examine(seed)
    except OutOfTime:
        print(f"seed {seed}: over {seconds} s", flush=True)
        return Counter({"out of time": 1})
    except Exception:
        print(f"seed {seed}: {traceback.format_exc(-3)}", flush=True)
        return Counter({"FAULTS": 1})
    finally:
        signal.alarm(0)


def _serve(module, seconds, gigabytes, pipe):
    if gigabytes:
        resource.setrlimit(resource.RLIMIT_AS, (gigabytes * 2**30,) * 2)
    sys.set_int_max_str_digits(0 if module == "campaign" else sys.get_int_max_str_digits())
    with contextlib.suppress(EOFError):
        while True:
            pipe.send(_one(module, seconds, pipe.recv()))


def _share(options, seeds):
    """A child runs the seeds, so that an abort or a hang inside FLINT is counted, too."""
    counts, child = Counter(), None
    for seed in seeds:
        if child is None:
            pipe, far = multiprocessing.Pipe()
            child = multiprocessing.get_context("spawn").Process(
                target=_serve,
                args=(options.module, options.seconds, options.gigabytes, far),
                daemon=True,
            )
            child.start()
            far.close()
        pipe.send(seed)
        try:
            counts += pipe.recv() if pipe.poll(options.seconds + 5) else _lost(seed, "out of time")
        except (EOFError, OSError):
            counts += _lost(seed, "FAULTS")
        if counts.pop("restart", 0):
            child.kill()
            child = None
    return counts


def _lost(seed, outcome):
    print(f"seed {seed}: {'aborted' if outcome == 'FAULTS' else 'stuck in one call'}", flush=True)
    return Counter({outcome: 1, "restart": 1})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("module", choices=["campaign", "fuzzing"])
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5_000)
    parser.add_argument("--step", type=int, default=1, help="24 keeps to one family of models")
    parser.add_argument("--jobs", type=int, default=multiprocessing.cpu_count())
    parser.add_argument("--seconds", type=int, default=20, help="for one seed")
    parser.add_argument(
        "--gigabytes",
        type=int,
        default=4,
        help="with 0 there is no cap, and no child for each call",
    )
    options = parser.parse_args()
    seeds = iter(range(options.seed, options.seed + options.count * options.step, options.step))
    with ThreadPoolExecutor(options.jobs) as threads:
        counts = sum(threads.map(partial(_share, options), [seeds] * options.jobs), Counter())
    for name, count in sorted(counts.items()):
        print(f"{count:8,}  {name}")
    print(f"{counts['FAULTS']} faults")
    return bool(counts["FAULTS"])


if __name__ == "__main__":
    sys.exit(main())
