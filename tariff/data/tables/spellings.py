"""Find the ids that are another but for case or spacing, and would otherwise be members of their own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

from tariff.data.tables.coded import CodedTable, key_field
from tariff.errors import Choice
from tariff.language.schema import Dimension

Use = tuple[CodedTable, str]
"""A table, and a field of it that holds ids."""

_SPACING = r"[\s_\u200b-\u200d\u2060\ufeff]+"
_PLAIN = re.compile(r"(?:[A-Za-z-]|[0-9](?!_+[0-9])|_)*")
"""As most ids are: there is nothing to fold but case and underscores."""


def folded(text: str) -> str:
    """``A 1_1`` is not ``A 11``. A number is the same with ``.0`` after it, which pandas adds."""
    if _PLAIN.fullmatch(text):
        return text.lower().replace("_", "")
    text = re.sub(rf"(?<=[0-9]){_SPACING}(?=[0-9])", "\0", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"^([0-9]+)\.0+$", r"\1", re.sub(_SPACING, "", text))


def misspelt(dimension: Dimension, uses: Sequence[Use], declared: Collection[str]) -> dict[str, list[str]]:
    """Each stray spelling, with the members that it may be. ``declared`` are members whatever the data."""
    rows: Counter[str] = Counter(dict.fromkeys(sorted(declared), 0))
    listed, own, distinct = set[str](), set[str](), set[str]()
    for table, field in uses:
        ids = table.ids[field][1]
        rows.update(dict(zip(ids.codes, ids.counts.tolist(), strict=True)))
        lists = table.table.name in dimension.listed_in
        if lists:
            listed.update(ids.codes)
        if (
            table.axes == (dimension.name,)
            and field == key_field(dimension.name)
            and (lists or not dimension.listed_in)
        ):
            own.update(ids.codes)
        if table.origin.dialect.similar_ids == "distinct":
            distinct.update(ids.codes)
    groups: dict[str, list[str]] = {}
    for text in rows:
        groups.setdefault(folded(text), []).append(text)
    strays: dict[str, list[str]] = {}
    for group in (group for group in groups.values() if len(group) > 1):
        members = [text for text in group if text in declared]
        if not dimension.fixed and own.issuperset(members):
            members = [text for text in group if text in own]
        members = members or [
            max(group, key=lambda text: (text in listed, rows[text], text.isupper(), -len(text)))
        ]
        strays |= {text: members for text in group if text not in members and text not in distinct}
    return strays


def answers(table: CodedTable, text: str, members: Sequence[str], may_differ: bool) -> list[Choice]:
    labels = {"same": f"'{text}' is '{members[0]}'"} if len(members) == 1 else {}
    if may_differ:
        labels["distinct"] = f"'{text}' and '{members[0]}' are different"
    return [table.origin.dialect.choice("similar_ids", *each) for each in labels.items()]
