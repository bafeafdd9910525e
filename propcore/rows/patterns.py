"""Guesses the short patterns that a rule on a whole row forbids, where that rule can only be asked yes or no.

A word is taken to be forbidden if the rule refuses it wherever it is put into a row that it accepts, however its ends
are drawn out. That is only a guess, and it only narrows a diagram: the rule itself still judges every path.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from propcore.rows.split import Split

LONGEST_WORD = 8
# A word is tried at so many places, with each end repeated up to so many times more.
PLACES = 7
REPEATS = 3
Word = tuple[int, ...]


class Patterns(NamedTuple):
    """The `letters` of the options are the first option that the rules cannot tell from each."""

    letters: Word = ()
    forbidden: frozenset[Word] = frozenset()

    def beginnings(self) -> set[Word]:
        return {word[:length] for word in self.forbidden for length in range(1, len(word))}


def backgrounds(alphabet: Sequence[int], length: int) -> Iterator[list[int]]:
    """Rows of one letter, and then of two that take turns."""
    yield from ([letter] * length for letter in alphabet)
    for (first, second), ones, others in product(permutations(alphabet[:4], 2), (2, 3, 4), (2, 3, 4, 5)):
        yield (([first] * ones + [second] * others) * length)[:length]


def placings(word: Word, length: int) -> Iterator[tuple[int, Word]]:
    for shift in range(PLACES):
        for before, after in sorted(product(range(REPEATS + 1), repeat=2), key=sum):
            drawn = word[:1] * before + word + word[-1:] * after
            if 0 < (first := (length - len(drawn) - PLACES) // 2 + shift) < length - len(drawn):
                yield first, drawn


def patterns_of(split: Split, row: int, questions: int) -> Patterns:
    """Words are tried by length, and only if their parts are allowed, until so many questions have been asked."""
    if not (views := split.views(row)):
        return Patterns()
    letters = tuple([views.index(view) for view in views])
    alphabet, length, asked = sorted(set(letters)), split.length(row), split.questions
    background = next((each for each in backgrounds(alphabet, length) if split.accepts(row, 0, each)), None)
    if background is None:
        return Patterns()
    split.set_row(row, background)
    allowed: list[Word] = [()]
    forbidden = set()
    for _ in range(min(LONGEST_WORD, length - PLACES - 2)):
        known = set(allowed)
        longer = [(*word, letter) for word in allowed for letter in alphabet if (*word, letter)[1:] in known]
        if split.questions + len(longer) > asked + questions:
            break
        allowed = [word for word in longer if any(split.accepts(row, *each) for each in placings(word, length))]
        forbidden.update(set(longer).difference(allowed))
    return Patterns(letters, frozenset(forbidden)) if forbidden else Patterns()
