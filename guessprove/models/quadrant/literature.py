"""Why some walks get no proof, and what others have proved of them."""

from guessprove.models.quadrant.group import LARGEST
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.steps import FREE


def obstacle(model: Quadrant) -> str:
    if not model.has_small_steps:
        return "the walk has large steps, and so no group"
    return "the group of the walk is infinite"


def citation(model: Quadrant) -> str:
    is_singular = all(i + j >= 0 for i, j in model.steps)
    is_plain = len(set(model.steps.values())) == 1 and (0, 0) not in model.steps
    if is_singular and is_plain:
        known = (
            "The series of all such walks is not D-finite (Mishna and Rechnitzer; Melczer and"
            " Mishna)."
        )
    elif is_plain:
        known = (
            "The series of the walks that end at the origin is not D-finite (Bostan, Raschel and"
            " Salvy), nor is Q(x,y;t) in x or y (Kurkova and Raschel)."
        )
    elif min(model.steps.values()) < 0:
        known = "The theorems on such walks are for positive weights."
    elif is_singular:
        known = "Q(x,y;t) is not D-finite in x or y (Dreyfus, Hardouin, Roques and Singer)."
    else:
        known = "Q(x,y;t) is not D-finite (Dreyfus, Elvey Price and Raschel)."
    is_covered = is_plain and model.end == ((FREE, FREE) if is_singular else (0, 0))
    return (
        f"The orbit has more than {LARGEST} elements. From the literature, and not proved here: the"
        f" group is then infinite (Hardouin and Singer). {known}"
        + " For this ending, no equation is expected either."
        * (not is_covered)
    )
