"""The bundled scenarios notice small mistakes in the bundled rules.

If this grows slow, renew its order of trials: tariff test --mutate --killers tests/caiso/killers.json
"""

import shutil
from pathlib import Path

from tariff.api.testing import mutate


def test_every_edition_kills_95_percent_of_its_mutants_and_explains_the_rest(tmp_path, recalling):
    killers = shutil.copy(Path(__file__).with_name("killers.json"), tmp_path)
    editions = mutate(killers=killers).editions
    assert all(each.mutants for each in editions)
    assert {each.edition: each.percent for each in editions if each.percent < 95} == {}
    assert {(fate.rule, fate.change) for each in editions for fate in each.unexplained} == set()
    assert [explanation for each in editions for explanation in each.stale] == []
