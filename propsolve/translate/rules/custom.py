"""The rules for the constraints that users write: propagators, compiled propagators and decompositions."""

from __future__ import annotations

from propsolve.constraints.custom import Compiled, Custom, Global, Priority
from propsolve.errors import ModelError
from propsolve.translate.builder import Literal
from propsolve.translate.rules.tables import reify_by_checker
from propsolve.translate.translator import Translator, post, reify


@post.register
def post_global(node: Global, translator: Translator) -> None:
    translator.post_parts(node.args)


@post.register
def post_custom(node: Custom, translator: Translator) -> None:
    runner = node.start(translator.terms_of(node.args), translator.store.clock)
    translator.add(runner)
    translator.customs.append((node, runner))
    translator.post_parts(node.linear_rows())


@post.register
def post_compiled(node: Compiled, translator: Translator) -> None:
    built = node.propagator.kind(translator.terms_of(node.args), *node.propagator.arguments)
    if getattr(built, "vars", None) is None or built.priority not in list(Priority):
        raise ModelError(f"{node.name}.__init__ must call Propagator.__init__(self, variables, priority)")
    translator.add(built)


@reify.register
def reify_custom(node: Custom, translator: Translator) -> Literal:
    node.require_checker()
    return reify_by_checker(node, translator)


@reify.register
def reify_global(node: Global, translator: Translator) -> Literal:
    return translator.literal(node.args[0])
