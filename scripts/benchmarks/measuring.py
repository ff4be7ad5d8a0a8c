"""Each measurement runs in a process of its own, which also gives its peak memory.

As a program, this is the child: it warms up, then times a call in-process.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass

_REPEAT_SECONDS = 1.5


@dataclass(frozen=True)
class Run:
    """`seconds` is None after a time-out. `megabytes` is that of the largest process."""

    seconds: float | None
    megabytes: float
    code: int
    output: str


def run(command, limit, stdin="", environment=None):
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as output:
        given.write(stdin)
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=given,
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            env=environment,
        )
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Run(
            seconds if seconds < limit else None,
            usage.ru_maxrss / 1024,
            process.returncode,
            output.read(),
        )


def in_process(task, *arguments, jobs=2):
    """(the best time, peak megabytes, what the task returned)"""
    done = run([sys.executable, __file__], 900, json.dumps([task, jobs, arguments]))
    seconds, value = json.loads(done.output)
    return seconds, done.megabytes, value


def _guess(jobs, terms, kind):
    import guessprove
    from guessprove.results.numbers import from_text, to_python

    terms = [to_python(from_text(term)) for term in terms]

    def call():
        [equation] = guessprove.guess(terms, kind, jobs=jobs).equations
        return equation.order, equation.degree

    return call


def _terms(jobs, model, count, prime):
    import guessprove

    def call():
        _forget()
        return len(guessprove.terms(model, count, modulus=prime, jobs=jobs).terms)

    return call


def _expansion(jobs, model, count, prime):
    from samples import read_model

    from guessprove.algebra.series import Field

    return lambda: _forget() or len(read_model(model).expand(count, Field(prime)))


def _telescoper(jobs, function, method):
    import guessprove

    def call():
        _forget()
        return len(guessprove.telescope(function, method=method, jobs=jobs).coefficients) - 1

    return call


def _solved(jobs, model, kind):
    import guessprove

    def call():
        _forget()
        [equation] = guessprove.solve(model, kind, jobs=jobs).equations
        assert equation.status == "proved"
        return equation.order, equation.degree

    return call


def _forget():
    """Every answer that guessprove remembers."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("guessprove.") else ():
            if hasattr(value, "cache_clear") and value.cache_parameters()["maxsize"]:
                value.cache_clear()


def _basis(jobs, width, order):
    import numpy as np

    from guessprove.algebra.approximants.basis import relations

    prime = 16_777_213
    series = (
        np.random.default_rng(0).integers(-prime // 2, prime // 2, (width, order)).astype(float)
    )
    return lambda: len(relations(series, order // width, prime))


def _modular_ode(jobs, order, degree):
    """The series solution of a random operator, whose search starts from its shape."""
    import random

    from flint import fmpz_poly

    from guessprove.algebra.operators import conversions
    from guessprove.algebra.series import Field
    from guessprove.finders.guesser.search import Scope, Search

    chance, field = random.Random(0), Field(16_777_213)
    rows = [
        fmpz_poly([chance.randrange(1, field.prime) for _ in range(degree + 1)])
        for _ in range(order + 1)
    ]
    recurrence, count = conversions.ode_to_recurrence(rows), (order + 1) * (degree + 2) + 20
    known = [field.scalar(chance.randrange(field.prime) if n < order else 0) for n in range(order)]
    parts = [(s, field.series(q)) for s, q in conversions.action(rows).items()]
    leading = dict(parts)[-order]
    for n in range(order, count):
        power = n - order
        known.append(
            -sum(q(power - s) * known[power - s] for s, q in parts if 0 <= power - s < n)
            / leading(n)
        )
    terms = field.collect(known)
    assert not recurrence.failures(known, 300 - recurrence.order, field)

    def call():
        search = Search(
            "ode",
            lambda n, _: terms.truncate(n),
            Scope(count, count, count, order, degree),
            field.prime,
        )
        search.extend(count)
        return sum(map(len, search.at_level(count).rows))

    return call


def main():
    task, jobs, arguments = json.load(sys.stdin)
    call = globals()["_" + task](jobs, *arguments)
    import guessprove.algebra.approximants.compiled  # noqa: F401  (warm: the kernels are loaded)

    times = []
    while (len(times) < 2 and sum(times) < 3 * _REPEAT_SECONDS) or sum(times) < _REPEAT_SECONDS:
        start = time.perf_counter()
        value = call()
        times.append(time.perf_counter() - start)
    print(json.dumps([min(times), value]))


if __name__ == "__main__":
    main()
