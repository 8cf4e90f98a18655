"""Multidimensional continued fraction algorithms: verdicts, exact orbits and exponents.

>>> import mcfc
>>> brun = mcfc.load("brun", d=3)
>>> brun.check().properties["ergodic"].status
'holds'
>>> brun.step([2, 3, 10]).x
(2, 3, 7)

Letters count from 1, as they do in specs and in the JSON of the commands.
"""

from ._algorithm import Algorithm, catalog, graph, load, matrices, parse
from ._errors import ArgumentError, Error, NoResult, SpecError
from ._magic import load_ipython_extension as load_ipython_extension
from ._native import VERSION
from ._picture import Picture
from ._record import Record, Result
from ._results import Analysis, Density, Finding, Review, Run, Step
from ._search import Census, Found, merge, search, search_shard
from ._shards import Shard

__version__ = VERSION

__all__ = [
    "Algorithm",
    "Analysis",
    "ArgumentError",
    "Census",
    "Density",
    "Error",
    "Finding",
    "Found",
    "NoResult",
    "Picture",
    "Record",
    "Result",
    "Review",
    "Run",
    "Shard",
    "SpecError",
    "Step",
    "catalog",
    "graph",
    "load",
    "matrices",
    "merge",
    "parse",
    "search",
    "search_shard",
]

# Tracebacks and pickles then use these names, which are the ones that last.
for _name in __all__:
    globals()[_name].__module__ = __name__
