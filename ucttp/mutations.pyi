from collections.abc import Iterable

from ucttp.plugin import Mutation

class RandomMutation(Mutation):
    rate: int
    def __init__(self, *, rate: int = 10) -> None: ...

class SmartMutation(Mutation):
    rate: int
    def __init__(self, *, rate: int = 2) -> None: ...

class MutationChoice(Mutation):
    mutations: tuple[Mutation, ...]
    weights: tuple[float, ...]
    def __init__(self, mutations: Iterable[Mutation], *, weights: Iterable[float] | None = None) -> None: ...
