"""The parts of a formula in n that are not rational: terms of the sequence, and closed forms."""

from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from guessprove import limits
from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.operators import closed_forms
from guessprove.algebra.operators.closed_forms import ClosedForm
from guessprove.evaluation import surds
from guessprove.evaluation.evaluator import Numbers, only_argument
from guessprove.evaluation.rational import linear_form
from guessprove.language import syntax
from guessprove.language.syntax import Call, Factorial, Node, Power

_SEQUENCES = {
    "Catalan": closed_forms.catalan,
    "Fibonacci": closed_forms.fibonacci,
    "Lucas": closed_forms.lucas,
    "harmonic": closed_forms.harmonic,
}


def is_atom(node: Node) -> bool:
    if surds.is_binet(node):
        return True
    if isinstance(node, Power):
        return bool(syntax.names(node.children[1]))
    return isinstance(node, Factorial | Call)


def found_in(node: Node) -> Iterator[Node]:
    if is_atom(node):
        yield node
    else:
        for child in node.children:
            yield from found_in(child)


def read_index(node: Call) -> tuple[int, int]:
    """(slope, shift) of a term."""
    index = _integral(only_argument(node), "an index")
    if index[1] < 0:
        raise node.error("an index must not decrease with n")
    return int(index[1].p), int(index[0].p)


def read_closed_form(node: Node) -> ClosedForm:
    if surds.is_binet(node):
        return surds.read_binet(node)
    if isinstance(node, Power):
        return _power(node)
    if isinstance(node, Factorial):
        return _factorial(node.children[0], node.double)
    assert isinstance(node, Call)
    if node.name == "binomial" and len(node.children) == 2:
        upper, lower = node.children
        return closed_forms.binomial(
            _integral(upper, "the top of a binomial", any_shift=True),
            _integral(lower, "the bottom of a binomial"),
        )
    if node.name == "pochhammer" and len(node.children) == 2:
        count = _increasing(node.children[1], "the length of a Pochhammer symbol")
        if count.degree() < 1 and count[0] < 0:
            raise node.error("the length of a Pochhammer symbol is negative")
        first = _integral(node.children[0], "the start of a Pochhammer symbol", any_shift=True)
        return closed_forms.pochhammer(first, count)
    if node.name in _SEQUENCES:
        index = _increasing(only_argument(node), f"the argument of {node.name}")
        return _SEQUENCES[node.name](index)
    if node.name == "cases" and len(node.children) > 1 and str(node.children[0]) == "n":
        return closed_forms.periodic(list(map(Numbers(), node.children[1:])))
    raise node.error(f"unsupported notation: the function '{node.name[:40]}' with these arguments")


def _integral(node: Node, what: str, *, any_shift: bool = False) -> fmpq_poly:
    slope, shift = linear_form(node, what)
    if slope.q != 1 or (shift.q != 1 and not any_shift):
        raise node.error(f"unsupported notation: {what} must be an integer for every n")
    if abs(slope) > limits.STEP or abs(shift) > limits.SINGULAR_INDEX:
        raise node.too_large(
            f"{what} is past the limit of {limits.STEP}*n + {limits.SINGULAR_INDEX:,}"
        )
    return fmpq_poly([shift, slope])


def _increasing(node: Node, what: str) -> fmpq_poly:
    form = _integral(node, what)
    if form[1] < 0:
        raise node.error(f"unsupported notation: {what} decreases with n")
    return form


def _factorial(argument: Node, double: bool) -> ClosedForm:
    form = _increasing(argument, "the argument of a factorial")
    if form.degree() < 1 and form[0] < 0 and not (double and form[0].p % 2):
        raise argument.error("the factorial of a negative number is undefined")
    return closed_forms.double_factorial(form) if double else closed_forms.factorial(form)


def _power(node: Node) -> ClosedForm:
    base, exponent = node.children
    if syntax.names(base):
        raise node.error("unsupported notation: a power with n in both its base and its exponent")
    value = Numbers()(base)
    if value == 0:
        form = _increasing(exponent, "the exponent of 0")
        if form[1] == 0:
            raise exponent.error("the exponent of 0 must increase with n")
        return closed_forms.power_of_zero(form)

    def raised(power: fmpq) -> fmpq:
        if max(abs(power.p), power.q) > limits.EXPONENT:
            raise exponent.too_large(f"the exponent is past the limit of {limits.EXPONENT:,}")
        root = (
            value if power.q == 1 else Surd(value, int(power.q)).rational() if value > 0 else None
        )
        if root is None:
            raise node.error("unsupported notation: this power is not rational for every n")
        return Numbers().raise_to(root, int(power.p), node)

    return closed_forms.geometric(*map(raised, linear_form(exponent, "an exponent")))
