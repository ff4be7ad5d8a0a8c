"""The soundness campaign: random models against plain definitions, and tampered certificates."""

import copy
import json
import random
import re
from collections import Counter

import definitions
import extrapolation
import random_models
import random_parameters
from samples import read_model

import guessprove
from guessprove.models.dde.bounds import kernel_roots
from guessprove.models.quadrant.model import Quadrant

FAMILIES = [*random_models.FAMILIES, random_parameters.with_parameters]
_TAMPERINGS = 8
# Thousands of terms cost more than all the rest. This is prime to the number of families.
_GROWTH_EVERY = 7


def places(data, path=()):
    """The path of every field and list item in a JSON value."""
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield (*path, key)
        if isinstance(value, dict | list):
            yield from places(value, (*path, key))


def tampered(data, path, chance):
    """A copy with one field changed a little, or removed."""
    data = holder = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    value = holder[path[-1]]
    if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
        holder[path[-1]] = str(int(value) + chance.choice([1, -1, 2**62 - 57]))
    elif isinstance(value, str) and re.fullmatch("[-+*^ 0-9qrs]+", value):
        holder[path[-1]] = value + chance.choice([" + 1", " - q"])
    elif type(value) is int:
        holder[path[-1]] = value + chance.choice([1, -1, -1])
    elif isinstance(value, str) and chance.random() < 0.8:
        words = [
            "algebraic",
            "ode",
            "recurrence",
            "proved",
            "refuted",
            "direct",
            "bound",
            "definition",
            "series",
            "difference",
        ]
        holder[path[-1]] = chance.choice(words)
    elif value is None:
        holder[path[-1]] = chance.choice([0, 1])
    else:
        del holder[path[-1]]
    return data


def accepted(data):
    try:
        return guessprove.check(json.dumps(data), jobs=1)
    except (guessprove.Rejected, guessprove.InputError):
        return None


def assert_true(result, terms):
    assert definitions.residues(result.terms) == terms[: len(result.terms)], "the terms differ"
    for equation in result.equations:
        if equation.status == "proved":
            assert definitions.holds(equation, terms), f"a false {equation.kind} equation"


def examine(seed):
    """One random model. Returns counts, and raises AssertionError on any fault."""
    chance, counts = random.Random(seed), Counter(models=1)
    family = FAMILIES[seed % len(FAMILIES)]
    instance = family(chance)
    counts[family.__name__] += 1
    if family is random_models.random_walks.any_steps and _has_large_steps(instance.text):
        terms = guessprove.terms(instance.text, instance.reach, jobs=1).terms
        assert definitions.residues(terms) == instance.terms(instance.reach), "the terms differ"
        return counts
    result = guessprove.solve(instance.text, instance.find, jobs=1)
    if instance.values:
        return counts + _at_fresh_values(result, instance, chance)
    used = max(
        (e.proof.details.get("terms_checked", 0) for e in result.equations if e.proof), default=0
    )
    terms = instance.terms(max(min(instance.reach, 60), used + 10, len(result.terms)))
    assert_true(result, terms)
    few = min(len(terms), 30)
    modular = guessprove.terms(instance.text, few, modulus=definitions.PRIME, jobs=1).terms
    assert list(modular) == terms[:few], "the terms modulo a prime differ"
    proved = {e.kind: e for e in result.equations if e.status == "proved"}
    counts["proved equations"] += len(proved)
    counts["conjectured equations"] += len(result.equations) - len(proved)

    if family is random_models.catalytic and _is_degenerate(instance.text):
        counts["degenerate kernels"] += 1
        counts["degenerate kernels, proved"] += "algebraic" in proved
    if (
        seed % _GROWTH_EVERY == 0
        and result.asymptotics
        and result.asymptotics.is_proved
        and "recurrence" in proved
    ):
        counts["expansions compared with 2,000 terms"] += extrapolation.compare(instance.text)
    if instance.methods:
        counts += _compare(instance, chance.choice(instance.methods), proved)

    return counts + _tamper(result, chance, lambda survivor: assert_true(survivor, terms))


def _tamper(result, chance, assert_still_true):
    data, counts = json.loads(result.to_json()), Counter()
    assert accepted(data), "check rejects the result"
    paths = list(places(data["equations"], ("equations",)))
    for path in chance.sample(paths, min(len(paths), _TAMPERINGS)):
        counts["tampered"] += 1
        if survivor := accepted(tampered(data, path, chance)):
            counts["tampered, still true and accepted"] += 1
            assert_still_true(survivor)
    return counts


def _at_fresh_values(result, instance, chance):
    terms = instance.terms(instance.reach)

    def assert_true_there(found):
        assert_true(random_parameters.specialised(found, instance.values), terms)

    assert_true_there(result)
    proved = sum(equation.status == "proved" for equation in result.equations)
    return Counter({"proved equations with parameters": proved}) + _tamper(
        result, chance, assert_true_there
    )


def _has_large_steps(text):
    """A search for their equations is long, and could only end in a conjecture."""
    model = read_model(text)
    return type(model) is Quadrant and not model.has_small_steps


def _is_degenerate(text):
    """Whether a root of the kernel is repeated or constant, as the duplicated system forbids."""
    return not all(kernel_roots(read_model(text).newton))


def _compare(instance, method, proved):
    kind = "algebraic" if method in ("bound", "certificate", "elimination") else "ode"
    if kind not in proved or proved[kind].order * proved[kind].degree > 150:
        return Counter()
    try:
        other = guessprove.solve(instance.text, kind, method=method, jobs=1).equation(kind)
    except guessprove.LimitError:
        return Counter()
    if other is None or other.status != "proved":
        return Counter({"method did not apply": 1})
    assert other.coefficients == proved[kind].coefficients, (
        f"the method {method} gives another equation"
    )
    return Counter({"methods compared": 1})
