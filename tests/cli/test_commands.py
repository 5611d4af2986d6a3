import json
import subprocess
import sys

from tariff.resources import bundled
from tests.cli.water import write_rules


def test_check_reports_every_edition(tariff, tmp_path):
    done = tariff("check", "--rules", write_rules(tmp_path), "--json")
    assert [each["edition"] for each in json.loads(done.out)] == ["water-2020", "water-2021", "water-draft"]


def test_check_shows_an_inherited_error_once_with_its_source(tariff, tmp_path):
    path = write_rules(tmp_path) / "2020" / "water.tariff"
    path.write_text(path.read_text().replace("leaks.lost * rate", "leaks.lost * rat"))
    done = tariff("check", "--rules", tmp_path)
    assert done.status == 2
    assert done.err.count("error R020") == 1
    assert "= leaks.lost * rat\n" in done.err


def test_the_bundled_rules_are_sound_and_laid_out(tariff):
    assert tariff("check").status == 0
    assert tariff("fmt", "--check", bundled("rules")).out == "0 files would be reformatted.\n"


def test_fmt_writes_nothing_if_any_file_is_broken(tariff, tmp_path):
    untidy, broken = tmp_path / "a.tariff", tmp_path / "b.tariff"
    untidy.write_text("unit   m3")
    broken.write_text("rule")
    assert tariff("fmt", tmp_path).status == 2
    assert tariff("fmt", "--check", untidy).status == 1
    assert untidy.read_text() == "unit   m3"
    assert tariff("fmt", untidy).status == 0
    assert untidy.read_text() == "unit m3\n"


def test_a_sample_settles_and_is_never_replaced(tariff, tmp_path):
    data = tmp_path / "data"
    assert tariff("sample", "-o", data, "--days", 1, "--size", "sc=3", "--format", "parquet").status == 0
    done = tariff("run", data, "-o", tmp_path / "out")
    assert done.status == 0
    assert "0 failed" in done.out
    assert "not empty" in tariff("sample", "-o", data).err


def test_help_imports_no_heavy_library():
    code = "import sys, tariff.cli; tariff.cli.build(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "polars", "lark", "pytest", "pydantic", "jinja2"} & set(loaded.split())
