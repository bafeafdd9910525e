"""Max-RPC^rm and L-Max-RPC^rm (Vion and Debruyne, 2009).

A value needs, in each neighbour, a support that has a witness in every variable that forms a 3-clique
with the two. The full form keeps that true, in O(e d³ + c s d⁴) for e constraints, c cliques and at most s
of them on one constraint. The light form looks again only when the support itself is lost, so it lies
between arc consistency and Max-RPC.
"""

from __future__ import annotations

from globals.strong.bit_arc import BitArc
from globals.strong.encapsulation import Reviser
from globals.strong.network import Network, VariableView
from globals.strong.triangles import IteratorArc, find_witness, triangle_revisers
from propcore.caching import cached_property


class MaxRPCIterators(IteratorArc):
    """Max-RPC on one arc, by support iterators."""

    @cached_property
    def residues(self) -> dict[int, list[int]]:
        """For each value, its support and then the witnesses."""
        return {}

    def holds(self, residue: list[int]) -> bool:
        return all(map(VariableView.__contains__, self.involved[1:], residue))

    def keeps(self, value: int) -> bool:
        if value in self.residues and self.holds(self.residues[value]):
            return True
        for support in self.arc.supports(value):
            residue = [support]
            for clique in self.cliques:
                witness = find_witness(clique, value, support)
                if witness is None:
                    break
                residue.append(witness)
            else:
                self.residues[value] = residue
                return True
        return False


class LightIterators(MaxRPCIterators):
    """Light Max-RPC on one arc, by support iterators."""

    def holds(self, residue: list[int]) -> bool:
        return residue[0] in self.arc.y


def max_rpc_revisers(network: Network, light: bool) -> list[Reviser]:
    return triangle_revisers(network, BitArc, LightIterators if light else MaxRPCIterators, not light)
