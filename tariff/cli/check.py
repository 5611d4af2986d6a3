"""``tariff check``."""

from tariff.cli import options
from tariff.cli.console import counted, say, show_json


def check(
    edition: options.Edition = None,
    amend: options.Amend = None,
    rules: options.Rules = None,
    as_json: options.Json = False,
) -> None:
    """Check the rule files of one edition, or of all."""
    from tariff.api import checking

    found = checking.check(edition=edition, amend=amend or (), rules=rules)
    if as_json:
        show_json(found)
        return
    for each in found:
        sizes = {"rule": each.rules, "charge": each.charges, "check": each.checks, "reading": each.readings}
        say(f"{each.edition}: no errors in {', '.join(counted(size, noun) for noun, size in sizes.items())}.")
