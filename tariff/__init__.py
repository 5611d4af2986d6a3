"""Electricity market tariffs as executable, tested and cited rule files.

The names in ``__all__`` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tariff.errors import Diagnostic, TariffError

if TYPE_CHECKING:
    from tariff.api.checking import check, fmt
    from tariff.api.running import Run, run
    from tariff.api.sampling import demo, sample

__all__ = ["Diagnostic", "Run", "TariffError", "check", "demo", "fmt", "run", "sample"]

# A job's libraries are imported only when it is first used, so that the command starts quickly.
_MODULES = {
    "checking": ("check", "fmt"),
    "running": ("Run", "run"),
    "sampling": ("demo", "sample"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"tariff.api.{module}"), name)
    raise AttributeError(f"module 'tariff' has no attribute '{name}'")
