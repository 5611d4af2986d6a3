"""An amendment may add any clause that the release's register lacked."""

import pytest

from tariff.errors import TariffError
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.language.syntax import declarations as d
from tariff.runs.kept_rules import first_release

LIBRARY = Library()


def register(library, edition, *amendments):
    declarations = library.edition(edition, amendments, problems := []).declarations.values()
    assert problems == [], "list each new clause in tariff/language/editions/late_clauses.toml"
    return {each.name: each.description for each in declarations if isinstance(each, d.Clause)}


@pytest.mark.parametrize("edition", ["frc-eim", "frp-2016", "rse-capacity", "frp-nodal"])
def test_the_amendments_own_entry_stands(edition, tmp_path):
    unpacked = first_release()
    released = register(Library(release=unpacked.release), edition)
    late = register(LIBRARY, edition).keys() - released.keys()
    path = tmp_path / "ours.tariff"
    path.write_text("".join(f'add clause "{name}" todo "Ours."\n' for name in late))
    amended = register(LIBRARY, edition, path)
    assert {amended[name] for name in late} == {"Ours."}


@pytest.mark.parametrize("text", ['add clause 11.25 todo "Ours."', 'add clause 27.11 todo "Twice."\n' * 2])
def test_any_other_clash_is_still_refused(text, tmp_path):
    (tmp_path / "ours.tariff").write_text(text)
    with pytest.raises(TariffError, match="already declared"):
        load(LIBRARY, "frp-2016", [tmp_path / "ours.tariff"])
