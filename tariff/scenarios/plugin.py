"""The steps as a pytest-bdd plugin: ``pytest_plugins = ["tariff.scenarios.plugin"]``.

Each scenario that names an edition or amendment becomes one test for each edition that it runs under.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from pytest_bdd import parsers, step
from pytest_bdd.parser import Step
from pytest_bdd.scenario import scenario_wrapper_template_registry

from tariff.errors import TariffError
from tariff.scenarios.reading.features import Scenario, read_feature
from tariff.scenarios.reading.steps import find
from tariff.scenarios.results import Result
from tariff.scenarios.runner import Case
from tariff.scenarios.suite import Suite
from tariff.scenarios.tags import KINDS

CASES = pytest.StashKey[Callable[[Path, int], list[Case]]]()
"""Gives the cases of the scenario or outline at a file and line."""
RESULTS = pytest.StashKey[dict[Case, Result]]()
_RESULT = pytest.StashKey[Result]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("tariff")
    group.addoption("--tariff-rules", type=Path, metavar="DIR", help="A folder with your own rulebook.")
    group.addoption("--tariff-edition", metavar="NAME", help="Run scenarios under this edition only.")
    parser.addini("tariff_rules", "A folder with your own rulebook, relative to the root folder.")


def pytest_configure(config: pytest.Config) -> None:
    for kind in KINDS:
        config.addinivalue_line("markers", f"{kind}(name): from the tag @{kind}:name")
    config.addinivalue_line("markers", "erratum: the source prints another value")
    finder: Callable[[Path, int], list[Case]] = _Finder(config)
    config.stash.setdefault(CASES, finder)
    config.stash.setdefault(RESULTS, {})


class _Finder:
    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._suite: Suite | None = None
        self._files: dict[Path, list[Scenario]] = {}

    def __call__(self, path: Path, line: int) -> list[Case]:
        if path not in self._files:
            self._files[path] = read_feature(path)
        ours = [each for each in self._files[path] if each.line == line]
        if self._suite is None:
            config, folder = self._config, self._config.getini("tariff_rules")
            rules = config.getoption("tariff_rules") or (config.rootpath / folder if folder else None)
            self._suite = Suite(rules=rules, edition=config.getoption("tariff_edition"))
        return [case for scenario in ours for case in self._suite.cases_of(scenario)]


@pytest.hookimpl(tryfirst=True)
def pytest_bdd_apply_tag(tag: str, function: Callable[..., Any]) -> Any:
    kind, colon, name = tag.partition(":")
    return getattr(pytest.mark, kind)(name=name)(function) if colon and kind in KINDS else None


@pytest.fixture(autouse=True)
def tariff_cases() -> list[Case] | None:
    """The cases of a test's scenario under one edition, which for an outline is one a row."""
    return None


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    template = scenario_wrapper_template_registry.get(metafunc.function)
    if template is None or not any(s.name.startswith(("edition ", "amendment ")) for s in template.steps):
        return
    try:
        cases = metafunc.config.stash[CASES](Path(template.feature.filename), template.line_number)
    except TariffError as error:
        raise pytest.Collector.CollectError(str(error)) from None
    editions: dict[str, list[Case]] = {}
    for case in cases:
        editions.setdefault(case.rulebook.name, []).append(case)
    metafunc.parametrize("tariff_cases", list(editions.values()), ids=list(editions))


def pytest_bdd_before_scenario(request: pytest.FixtureRequest) -> None:
    if (cases := request.getfixturevalue("tariff_cases")) is None:
        return
    example = dict(request.node.callspec.params.get("_pytest_bdd_example", {}))
    results = {case: case.run() for case in cases if case.scenario.example == example}
    if not results:
        pytest.skip("this example is for another edition")
    request.config.stash[RESULTS].update(results)
    request.node.stash[_RESULT] = result = next(iter(results.values()))
    if result.problem:
        pytest.fail(str(result.problem), pytrace=False)


def pytest_bdd_after_step(request: pytest.FixtureRequest, step: Step) -> None:
    """A scenario is evaluated whole, and each Then answers for its own comparisons."""
    result = request.node.stash.get(_RESULT, None)
    if result and any(not each.passed and each.step.line == step.line_number for each in result.assertions):
        pytest.fail("\n".join(result.faults()), pytrace=False)


class _InTable(parsers.StepParser):
    def __init__(self, asserts: bool) -> None:
        super().__init__(f"a tariff {'assertion' if asserts else 'premise'}")
        self._asserts = asserts

    def is_matching(self, name: str) -> bool:
        return find(name, self._asserts) is not None

    def parse_arguments(self, name: str) -> dict[str, Any]:
        return {}


@step(_InTable(False), "given")
@step(_InTable(False), "when")
@step(_InTable(True), "then")
def _tariff_step(request: pytest.FixtureRequest) -> None:
    if _RESULT not in request.node.stash:
        pytest.fail("this scenario names no edition: start with 'Given edition NAME'", pytrace=False)
