"""Tells the nodes that run code of the user's."""

from __future__ import annotations

from propsolve.constraints.custom import Custom
from propsolve.constraints.tables import Predicate
from propsolve.expressions.base import Expression


def is_users_code(node: Expression) -> bool:
    return isinstance(node, Custom | Predicate) or not type(node).__module__.startswith("propsolve.")
