"""A shape to try, and the task that solves it modulo any prime."""

from dataclasses import dataclass

from guessprove.algebra.approximants import images
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.series import Field
from guessprove.errors import UnluckyPrime
from guessprove.finders.guesser.families import FAMILIES
from guessprove.finders.guesser.sources import Source, View
from guessprove.results import Kind


@dataclass(frozen=True)
class Plan:
    """Relations of degree at most `bound` among `width` series, from `count` terms of the view.

    With `reduces`, the equation is their right gcd or a factor; otherwise the least relation.
    """

    kind: Kind
    view: View
    width: int
    bound: int
    count: int
    reduces: bool = True

    def relations(self, terms: Array, prime: int) -> list[Array]:
        return FAMILIES[self.kind].relations(terms[: self.count], self.width, self.bound, prime)

    def image(self, terms: Array, prime: int) -> images.Image | None:
        found = self.relations(terms, prime)
        if not found:
            return None
        if self.reduces:
            return images.image_of_rows(
                FAMILIES[self.kind].reduce(found, terms[: self.count], prime)
            )
        return images.image_of_array(images.least(found, prime), prime)


def solve_modulo(plan: Plan, source: Source, prime: int) -> images.Image:
    terms = plan.view.of_series(source(plan.view.outer_count(plan.count), Field(prime)))
    image = plan.image(arrays.from_series(terms, plan.count, prime), prime)
    if image is None:
        raise UnluckyPrime
    return image
