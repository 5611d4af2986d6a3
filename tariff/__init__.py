"""Electricity market tariffs as executable, tested and cited rule files.

The names in ``__all__`` are the public API, as docs/api.md describes it. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tariff.errors import Diagnostic, TariffError

if TYPE_CHECKING:
    from tariff.api.checking import check, fmt
    from tariff.api.coverage import coverage
    from tariff.api.diff import diff
    from tariff.api.explain import explain
    from tariff.api.new import new
    from tariff.api.prove import prove
    from tariff.api.readings import readings
    from tariff.api.reconcile import reconcile
    from tariff.api.report import report
    from tariff.api.review import review
    from tariff.api.running import Run, run
    from tariff.api.sampling import demo, sample
    from tariff.api.sources import check_source, fingerprint
    from tariff.api.testing import mutate, test

__all__ = [
    "Diagnostic",
    "Run",
    "TariffError",
    "check",
    "check_source",
    "coverage",
    "demo",
    "diff",
    "explain",
    "fingerprint",
    "fmt",
    "mutate",
    "new",
    "prove",
    "readings",
    "reconcile",
    "report",
    "review",
    "run",
    "sample",
    "test",
]

# A job's libraries are imported only when it is first used, so that the command starts quickly.
_MODULES = {
    **dict.fromkeys(("check", "fmt"), "checking"),
    **dict.fromkeys(("Run", "run"), "running"),
    **dict.fromkeys(("demo", "sample"), "sampling"),
    **dict.fromkeys(("check_source", "fingerprint"), "sources"),
    **dict.fromkeys(("mutate", "test"), "testing"),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'tariff' has no attribute '{name}'")
    return getattr(import_module(f"tariff.api.{_MODULES.get(name, name)}"), name)
