"""Look at a folder of data before it is settled, and record the answers to what it leaves in doubt."""

from collections.abc import Iterable, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from tariff.data import survey as surveying
from tariff.data.dialect import SETTINGS_FILE
from tariff.data.problems import Code, problem
from tariff.data.tables.settings import FORMAT, parse_settings
from tariff.errors import Choice, Span, TariffError
from tariff.reporting.single_file import write_whole
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.text import read_text


def survey(
    data: StrPath,
    *,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    rows: int = surveying.ROWS,
) -> surveying.Survey:
    """Each file and sheet, with the table that it is or could be, its header and its first rows."""
    return surveying.survey(Path(data), RuleChoice(edition, amend, rules).load().schema, rows)


def choose(folder: StrPath, *choices: Choice) -> Path:
    """Write choices to the folder's ``bundle.toml``, whose comments and layout are kept. Returns its path."""
    folder = Path(folder)
    if not folder.is_dir():
        message = f"{SETTINGS_FILE} can be written only in a folder"
        raise TariffError(problem(Code.FILE, message, Span(str(folder)), "Put the data in a folder."))
    path = next((it for it in folder.iterdir() if it.name.lower() == SETTINGS_FILE), folder / SETTINGS_FILE)
    text = read_text(path) if path.exists() else f"format = {FORMAT}\n"
    parse_settings(text, path.name)
    try:
        document = tomlkit.parse(text)
        for choice in choices:
            for line in (*choice.also, choice):
                _write(document, line)
    except (TOMLKitError, TypeError) as error:
        raise TariffError(problem(Code.SETTINGS, f"cannot be changed: {error}", Span(path.name))) from error
    parse_settings(text := tomlkit.dumps(document), path.name)
    write_whole(path, text)
    return path


def _write(section: MutableMapping[str, Any], choice: Choice) -> None:
    for name in ("tables", choice.table, *choice.setting[:-1]):
        section.setdefault(name, {})
        section = section[name]
    section[choice.setting[-1]] = list(choice.value) if isinstance(choice.value, tuple) else choice.value
