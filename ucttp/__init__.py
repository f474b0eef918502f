"""Metaheuristics for post-enrolment university course timetabling."""

from ucttp import acceptors, construct, io, mutations, neighborhoods, recipes, search, stop
from ucttp._version import __version__
from ucttp.cost import Cost, Penalties
from ucttp.errors import InputError
from ucttp.io import read
from ucttp.plugin import Acceptor, Moves, Mutation, Neighborhood, Random
from ucttp.problem import Problem
from ucttp.result import Result
from ucttp.run import Run
from ucttp.solution import ANY_ROOM, UNPLACED, Solution
from ucttp.solver import solve
from ucttp.week import Week
