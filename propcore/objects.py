"""What it takes to make millions of small immutable objects. objects.pxd is the compiled twin."""

from typing import Any


def blank(kind: type) -> Any:
    """An instance of a class with slots, none of which is set."""
    return object.__new__(kind)


def put(owner: Any, name: str, value: Any) -> None:
    """Set an attribute, even of a frozen object."""
    object.__setattr__(owner, name, value)


def may_be_in_cycle(item: Any) -> bool:
    """Whether the garbage collector follows it."""
    return True


def hide_from_collector(item: Any) -> None:
    """For an object that cannot be in a cycle. The collector would otherwise visit it in each of its passes."""


def identity(item: Any) -> int:
    return id(item)
