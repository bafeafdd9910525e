"""Runs a level that a user wrote in Python."""

from __future__ import annotations

from typing import Any

import numpy as np

from globals.strong.network import ConstraintView, Network, VariableView, ViewReviser
from propagators.tables.supports import MAX_VALUES
from propcore.misuse import check_returned


class ScriptReviser(ViewReviser):
    """`script` has `watched(constraint, x)` and `revise(constraint, x)`."""

    def __init__(self, script: Any, constraint: ConstraintView, x: VariableView, network: Network) -> None:
        watched = list(dict.fromkeys([x, *script.watched(constraint, x)]))
        for view in watched:
            if not isinstance(view, VariableView) or network.views.get(view.source) is not view:
                raise TypeError(f"{type(script).__name__}.watched must give variables of the network, not {view!r}")
        super().__init__(constraint, x, watched, network.clock)
        self.script = script

    def is_affordable(self) -> bool:
        return super().is_affordable() and all(view.size <= MAX_VALUES for view in self.involved)

    def filter(self) -> None:
        try:
            returned = self.script.revise(self.view, self.x)
        finally:  # a limit ends a search for a support, and if the script caught that, its conclusions are void
            self.clock.limits.check_stop()
        # The textbook's `revise` returns whether it removed anything, so False is no mistake here.
        if not isinstance(returned, bool | np.bool_ | None):
            check_returned(self.script.revise, returned)
