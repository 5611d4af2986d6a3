"""Runs Gherkin features against the rules."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError
from tariff.scenarios.junit import junit_xml
from tariff.scenarios.results import Results
from tariff.scenarios.suite import Suite


def run_features(
    paths: Sequence[str | PathLike[str]] = (),
    *,
    edition: str | None = None,
    readings: Mapping[str, str] | None = None,
    amend: Sequence[str | PathLike[str]] = (),
    rules: str | PathLike[str] | None = None,
    junit: str | PathLike[str] | None = None,
    through_pytest: bool = False,
) -> Results:
    """Run feature files, or folders of them, or else the bundled ones. ``junit`` names a file to write."""
    suite = Suite(
        rules=None if rules is None else Path(rules),
        edition=edition,
        amendments=[Path(each) for each in amend],
        readings=readings,
    )
    cases = suite.cases(Path(each) for each in paths)
    if not cases:
        message = f"no scenario applies to {edition or 'these rules'}"
        hint = "A scenario runs under the edition that it names, and under those that amend it."
        raise TariffError(Diagnostic("F007", message, hint=hint))
    if through_pytest:
        from tariff.scenarios.session import run_with_pytest

        results = run_with_pytest(cases)
    else:
        results = Results(tuple(case.run() for case in cases))
    if junit is not None:
        _write(Path(junit), junit_xml(results))
    return results


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        problem = Diagnostic(
            "F008", f"cannot be written: {error.strerror}", Span(str(path)), "Check the path."
        )
        raise TariffError(problem) from None
