"""Time guessprove beside ore_algebra, FriCAS and PARI/GP, and print Markdown tables.

Peers that are not installed are left out. ORE_ALGEBRA_PYTHON is the command of a Python that can
import ore_algebra. Run this while the machine is otherwise idle.
"""

import argparse
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import few_terms
import instances
import peers
from measuring import in_process, run
from samples import read_model, small_step_models

import guessprove
from guessprove.catalog.folders import shipped_folder

COMMAND = [sys.executable, "-m", "guessprove"]


def header(*names):
    print("\n" + "| " + " | ".join(names) + " |\n|" + "---|" * len(names), flush=True)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def shown(seconds, limit=None):
    if seconds is None:
        return f"over {limit} s"
    if isinstance(seconds, str):
        return seconds
    return (
        f"{seconds * 1000:.2g} ms"
        if seconds < 0.0995
        else f"{seconds:.2f} s"
        if seconds < 10
        else f"{seconds:.0f} s"
    )


def ratio(ours, theirs, limit):
    """How many times longer the fastest peer takes."""
    times = [seconds for seconds in theirs if isinstance(seconds, float)]
    if times:
        return f"{min(times) / ours:.3g}"
    return f"over {limit / ours:.0f}" if None in theirs else ""


def guesses(limit):
    header(
        "guess",
        "terms",
        "order, degree",
        "guessprove",
        "MB",
        "ore_algebra",
        "FriCAS",
        "PARI, shape given",
        "ratio",
    )
    has_ore = peers.has_ore_algebra()
    for name, model, kind, count in instances.GUESSES:
        terms = json.loads(run([*COMMAND, "terms", model, "-n", str(count), "--json"], 900).output)[
            "terms"
        ]
        seconds, megabytes, shape = in_process("guess", terms, kind)
        theirs = [
            peers.ore_algebra(kind, terms, limit) if has_ore else "not installed",
            peers.fricas(kind, terms, limit),
            peers.pari(kind, terms, shape, limit),
        ]
        cells = (shown(time, limit) for time in theirs)
        row(
            f"{name}, {kind}",
            count,
            "{}, {}".format(*shape),
            shown(seconds),
            f"{megabytes:.0f}",
            *cells,
            ratio(seconds, theirs, limit),
        )


def scaling(limit):
    header("modulo one prime", "size", "a tenth of it", "all of it", "growth", "MB")
    sized = [
        (name, size, "terms", (model,), (instances.PRIME,))
        for name, model, size in instances.GENERATORS
    ]
    sized.append(
        (
            "3-Tamari, by Newton on its system alone",
            100_000,
            "expansion",
            (instances.tamari(3),),
            (instances.PRIME,),
        )
    )
    sized.append(("approximant basis, 8 series", 200_000, "basis", (8,), ()))
    for name, size, task, before, after in sized:
        (small, _, _), (large, megabytes, _) = (
            in_process(task, *before, n, *after) for n in (size // 10, size)
        )
        row(
            name,
            f"{size:,}",
            shown(small),
            shown(large),
            f"{large / small:.1f}",
            f"{megabytes:.0f}",
        )
    seconds, megabytes, unknowns = in_process("modular_ode", 99, 199)
    row(
        "guess of an ODE of order 99 and degree 199",
        f"{unknowns:,}",
        "",
        shown(seconds),
        "",
        f"{megabytes:.0f}",
    )


def telescopers(limit):
    methods = ("hermite", "az", "resolvent")
    header("telescoper", *methods, "ore_algebra `ct`", "ratio")
    has_ore = peers.has_ore_algebra()
    for name, function in instances.TELESCOPERS:
        ours = [in_process("telescoper", function, method)[0] for method in methods]
        theirs = (
            peers.ore_algebra("telescoper", [function, "y"], limit) if has_ore else "not installed"
        )
        row(name, *map(shown, ours), shown(theirs, limit), ratio(ours[0], [theirs], limit))


def periods(limit):
    header("period", "order, degree", "guessprove", "ore_algebra `ct`", "ratio")
    has_ore = peers.has_ore_algebra()
    for name, function, variables in instances.INTEGRALS:
        seconds, _, shape = in_process(
            "solved", f"residue({function}, {', '.join(variables)})", "ode"
        )
        theirs = (
            peers.ore_algebra("telescoper", [function, variables], limit)
            if has_ore
            else "not installed"
        )
        row(
            name,
            "{}, {}".format(*shape),
            shown(seconds),
            shown(theirs, limit),
            ratio(seconds, [theirs], limit),
        )
    _whole_processes(instances.PERIODS)


def sums(limit):
    import sympy

    header("sum", "order, degree", "guessprove", "Maxima", "ore_algebra `ct`", "ratio")
    has_ore = peers.has_ore_algebra()
    for name, term, high in instances.SUMS:
        seconds, _, shape = in_process("solved", f"sum({term}, k=0..{high})", "recurrence")
        formula = sympy.sympify(term)
        ratios = [str(sympy.hypersimp(formula, sympy.Symbol(x))) for x in "nk"]
        theirs = [
            peers.maxima(term, limit),
            peers.ore_algebra("sum", ratios, limit) if has_ore else "not installed",
        ]
        cells = (shown(time, limit) for time in theirs)
        row(name, "{}, {}".format(*shape), shown(seconds), *cells, ratio(seconds, theirs, limit))


def _whole_processes(problems):
    header("whole process", "order, degree", "2 cores", "1 core", "speed-up", "`check`", "MB")
    for name, model, kind in problems:
        two, one = (_best(["solve", model, "--find", kind, "--json", "-j", jobs]) for jobs in "21")
        [equation] = guessprove.load(two.output).equations
        with tempfile.NamedTemporaryFile("w") as saved:
            print(two.output, file=saved, flush=True)
            checked = _best(["check", saved.name])
        row(
            name,
            f"{equation.order}, {equation.degree}",
            shown(two.seconds),
            shown(one.seconds),
            f"{one.seconds / two.seconds:.2f}",
            shown(checked.seconds),
            f"{max(two.megabytes, one.megabytes):.0f}",
        )


def _best(arguments, environment=None):
    runs = [run([*COMMAND, *arguments], 900, environment=environment)]
    while len(runs) < 5 and sum(done.seconds for done in runs) < 4:
        runs.append(run([*COMMAND, *arguments], 900, environment=environment))
    assert all(done.code == 0 for done in runs), arguments
    return min(runs, key=lambda done: done.seconds)


def commands(limit):
    header("whole process", "2 cores", "1 core", "speed-up", "MB")
    for name, arguments in instances.COMMANDS:
        two, one = (_best([*arguments, "--jobs", jobs]) for jobs in "21")
        row(
            name,
            shown(two.seconds),
            shown(one.seconds),
            f"{one.seconds / two.seconds:.2f}",
            f"{max(two.megabytes, one.megabytes):.0f}",
        )
    with tempfile.TemporaryDirectory() as folder:
        cold = os.environ | {"NUMBA_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
        first = run([*COMMAND, *dict(instances.COMMANDS)["3-Tamari"]], 900, environment=cold)
        row(
            "3-Tamari, first run, nothing compiled",
            shown(first.seconds),
            "",
            "",
            f"{first.megabytes:.0f}",
        )
        shutil.rmtree(folder)
        Path(folder).mkdir()
        text = (shipped_folder() / "motzkin.json").read_text()
        for k in range(10_000):
            Path(folder, f"copy-{k}.json").write_text(
                text.replace('"motzkin"', json.dumps(f"copy-{k}"), 1)
            )
        found = _best(["catalog", "search", "1, 2, 5, 14", "--catalog", folder])
        row(
            "catalog search, 10,000 entries", shown(found.seconds), "", "", f"{found.megabytes:.0f}"
        )


def dde(limit):
    header("equation", *instances.DDE_METHODS)
    for name, model in instances.DDES:
        runs = [
            run([*COMMAND, "solve", model, "--find", "algebraic", "--method", method], limit)
            for method in instances.DDE_METHODS
        ]
        words = {2: "refused", 3: "no proof"}
        row(name, *(words.get(done.code) or shown(done.seconds, limit) for done in runs))


def quadrant(limit):
    """One sweep over all models, and then the differential equation of every other ending."""
    models = list(small_step_models())

    def sweep(chosen, end, *options):
        with tempfile.NamedTemporaryFile("w") as file:
            file.write("".join(f"quadrant({steps}, end={end})\n" for steps in chosen))
            file.flush()
            command = [*COMMAND, "sweep", file.name, "--json", "--timeout", str(limit), *options]
            start = time.perf_counter()
            rows = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        return dict(zip(chosen, rows, strict=True)), time.perf_counter() - start

    first, seconds = sweep(models, "anywhere")
    solved = [steps for steps in models if first[steps]["status"] == "proved"]
    others = [sweep(solved, end, "--find", "ode")[0] for end in ("origin", "x_axis", "y_axis")]
    header(
        "steps", "group", "polynomial", "ODE", "recurrence", "time", "origin", "x_axis", "y_axis"
    )
    for steps in solved:
        own, order = first[steps], len(read_model(f"quadrant({steps})").orbit)
        sizes = (own[kind] for kind in ("algebraic", "ode", "recurrence"))
        row(steps, order, *sizes, shown(own["seconds"]), *(rows[steps]["ode"] for rows in others))
    print("\n" + "; ".join(steps.replace(",", "") for steps in models if steps not in solved))
    slowest = max(own["seconds"] for rows in others for own in rows.values())
    print(f"\nThe sweep took {shown(seconds)}, and the slowest other ending {shown(slowest)}.")


def little_data(limit):
    header("coefficients", "sequences", "by linear algebra", "with lattice reduction", "fewer")
    counts = [(size, *few_terms.needed(terms)) for _, size, terms in few_terms.sequences()]
    for low, high in (
        (1, 6),
        (7, 12),
        (13, 24),
        (25, few_terms.MOST_COEFFICIENTS),
        (1, few_terms.MOST_COEFFICIENTS),
    ):
        own = [x for x in counts if low <= x[0] <= high]
        before, after = (sum(x[k] for x in own) / len(own) for k in (1, 2))
        row(
            f"{low} to {high}",
            len(own),
            f"{before:.1f}",
            f"{after:.1f}",
            f"{1 - after / before:.0%}",
        )
    with multiprocessing.Pool() as pool:
        print(
            "\nGuesses on 1,000 random sequences:"
            f" {sum(pool.map(few_terms.is_fooled, range(1000)))}"
        )


def asymptotics(limit):
    header("Apéry's constant", "guessprove", "ore_algebra", "ratio")
    has_ore = peers.has_ore_algebra()
    for digits in (100, 1000):
        arguments = ["solve", "apery", "--find", "asymptotics", "--digits", str(digits)]
        seconds = _best(arguments).seconds
        theirs = peers.ore_algebra("transition", digits, limit) if has_ore else "not installed"
        row(
            f"{digits:,} digits",
            shown(seconds),
            shown(theirs, limit),
            ratio(seconds, [theirs], limit),
        )


def main():
    groups = {
        group.__name__: group
        for group in (
            guesses,
            scaling,
            telescopers,
            periods,
            sums,
            commands,
            dde,
            quadrant,
            little_data,
            asymptotics,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(groups)}; all by default")
    parser.add_argument(
        "--limit", type=int, default=60, help="seconds for one run of a peer or a method"
    )
    options = parser.parse_args()
    for name in options.groups or groups:
        groups[name](options.limit)


if __name__ == "__main__":
    main()
