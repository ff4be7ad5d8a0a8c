"""The inner loops of sparse elimination. They run as they are on memoryviews, or compiled.

A sparse matrix is (ends, columns, values): row i has the entries from ends[i] to ends[i + 1].
"""

import heapq
from typing import Any


def absorb(
    given: Any, upper: Any, lower: Any, leads: Any, pivots: Any, work: Any, task: Any
) -> tuple[int, int]:
    """Reduce rows of `given` by the pivot rows, from the last column down.

    With `insert`, a row becomes the pivot row of the first column that has none, and its tail is
    left as it is: reducing that too takes twenty times the work. Row i of `lower` says which rows
    were taken away, and leads[i] is its column and the inverse of its coefficient there.
    Returns how many were done, which is fewer once the arrays are full, and the work that took.
    """
    ends, columns, values = given
    upper_ends, upper_columns, upper_values = upper
    lower_ends, lower_rows, lower_values = lower
    lead_columns, lead_inverses = leads
    start, stop, row, insert, prime, patience = task
    square, spent = prime * prime, 0
    for source in range(start, stop):
        up, low = upper_ends[row], lower_ends[row]
        room = min(len(upper_columns) - up, len(lower_rows) - low)
        if room < len(pivots) or spent > patience:
            return source - start, spent
        heap = [1]
        for k in range(ends[source], ends[source + 1]):
            if work[columns[k]] == 0:
                heap.append(-columns[k])
            work[columns[k]] = (work[columns[k]] + values[k]) % prime
        heapq.heapify(heap)
        lead, inverse = -1, 1
        while heap[0] <= 0:
            column = -heapq.heappop(heap)
            factor, work[column] = work[column] % prime, 0
            pivot = pivots[column]
            if factor == 0:
                continue
            if pivot >= 0 and lead < 0:
                lower_rows[low], lower_values[low] = pivot, factor
                low += 1
                spent += 8 + upper_ends[pivot + 1] - upper_ends[pivot]
                for k in range(upper_ends[pivot], upper_ends[pivot + 1]):
                    other = upper_columns[k]
                    value = work[other]
                    if value == 0:
                        heapq.heappush(heap, -other)
                    value -= factor * upper_values[k]
                    work[other] = value + square if value < 0 else value
            elif insert and lead < 0:
                lead, remainder, following, cofactor = column, prime, factor, 0
                while following > 1:
                    quotient = remainder // following
                    remainder, following = following, remainder - quotient * following
                    cofactor, inverse = inverse, cofactor - quotient * inverse
                inverse %= prime
            else:
                upper_columns[up], upper_values[up] = column, factor * inverse % prime
                up += 1
        if lead >= 0:
            pivots[lead] = row
        elif insert:
            low = lower_ends[row]
        lead_columns[row], lead_inverses[row] = lead, inverse
        row += 1
        upper_ends[row], lower_ends[row] = up, low
    return stop - start, spent


def substitute_back(lower: Any, inverses: Any, weights: Any, prime: int) -> None:
    """From a combination of reduced rows, to the same one of the rows as they were given."""
    ends, rows, values = lower
    for row in range(len(weights) - 1, -1, -1):
        weight = weights[row] * inverses[row] % prime
        weights[row] = weight
        if weight:
            for k in range(ends[row], ends[row + 1]):
                weights[rows[k]] = (weights[rows[k]] - weight * values[k]) % prime
