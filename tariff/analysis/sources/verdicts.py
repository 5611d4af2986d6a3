"""Whether a clause is unchanged, changed or beyond telling, given all that it holds besides its words.

Each kind of file shows less than the one before: Word, PDF, text. Where the document and its fingerprint are
of different kinds, a difference that the kind could explain is no ground for either answer.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tariff.analysis.sources.clauses import Wording, picture_hash
from tariff.analysis.sources.documents.details import WHOLE_PAGE, Detail
from tariff.analysis.sources.documents.document import Kind
from tariff.analysis.sources.finder import first_use
from tariff.analysis.sources.fingerprints import Record

_KINDS = {"word": "a Word file", "pdf": "a PDF", "text": "plain text"}
_NOUNS = {
    "equation": "an equation",
    "footnote": "a footnote",
    "text box": "a text box",
    "future text": "boxed future text",
    "picture": "a picture",
    "script": "raised or lowered text",
    "cells": "a row of a table",
    "white": "text in white",
}


@dataclass(frozen=True)
class Verdict:
    state: Literal["unchanged", "changed", "unread", "no_clean_fingerprint"]
    why: str | None = None


@dataclass(frozen=True)
class Print:
    """One clause's fingerprint."""

    record: Record
    clause: str

    @property
    def words(self) -> str:
        return self.record.clauses[self.clause]

    @property
    def details(self) -> Mapping[str, str]:
        return self.record.details.get(self.clause, {})

    @property
    def is_format_1(self) -> bool:
        return self.clause in self.record.format_1

    def fits(self, wording: Wording, kind: Kind) -> bool:
        """Whether the words are the same, as written or, across kinds, as printed."""
        if wording.digest == self.words:
            return True
        across = kind != self.record.kind
        return across and wording.hashes.get("print", wording.digest) == self.details.get("print", self.words)

    def unknown_pictures(self, wording: Wording) -> list[Detail]:
        known = Counter(self.details.get("picture", "").split())
        unknown = []
        for each in wording.pictures:
            known[picture_hash(each)] -= 1
            unknown += [each] * (not each.content or known[picture_hash(each)] < 0)
        return unknown


def verdict(then: Print, now: Wording, kind: Kind, flat: str | None) -> Verdict:
    """``flat`` is the clause's text in the document's flat reading, if that has the fingerprint's words."""
    fits, pictures = then.fits(now, kind), then.unknown_pictures(now)
    if not fits and flat is None:
        if any(each.shown == WHOLE_PAGE for each in pictures):
            return Verdict("unread", "part of it may be on a page that is unread")
        return _unlike(then, now, kind)
    is_flat = not fits
    if flat is not None and is_flat and _letters(now.text) - _letters(flat):
        return Verdict("no_clean_fingerprint", "its fingerprint was taken from other words than its own")
    verdicts = [_of_sort(sort, then, now, kind, is_flat=is_flat) for sort in _NOUNS if sort != "future text"]
    if pictures:
        verdicts.append(Verdict("unread", f"it holds {pictures[0].shown}, which its fingerprint does not"))
    order = ("changed", "unread", "no_clean_fingerprint", "unchanged")
    return min(verdicts, key=lambda each: order.index(each.state))


def _letters(text: str) -> Counter[str]:
    return Counter(each for each in text if each.isascii() and each.isalnum())


def _unlike(then: Print, now: Wording, kind: Kind) -> Verdict:
    folded = then.record.folded.get(then.clause, [])
    took_in_more = any(first_use(each) != each for each in folded) and len(now.passages) <= len(folded)
    if then.is_format_1 and (now.future or took_in_more):
        return Verdict(
            "unread", "its fingerprint is of format 1 and takes in other text, so either may have changed"
        )
    if kind != then.record.kind:
        ours = now.hashes.keys() if then.record.kind != "text" else set()
        for sort in ("equation", "text box", "footnote", "future text"):
            if (sort in then.details) != (sort in ours) or (sort == "equation" and sort in ours):
                return _across(sort, then, kind)
    return Verdict("changed")


def _across(sort: str, then: Print, kind: Kind) -> Verdict:
    kinds = f"{_KINDS[kind]} cannot be held against a fingerprint from {_KINDS[then.record.kind]}"
    return Verdict("unread", f"it has {_NOUNS[sort]}, and in that {kinds}")


def _of_sort(sort: str, then: Print, now: Wording, kind: Kind, *, is_flat: bool) -> Verdict:
    """Of a clause whose words are the same."""
    was, has, origin = then.details.get(sort), now.hashes.get(sort), then.record.kind
    same, differs = Verdict("unchanged"), Verdict("changed", f"{_NOUNS[sort]} differs")
    if was == has:
        return same
    if sort == "picture":  # One that is new is unread, which the caller knows.
        is_lost = len((was or "").split()) > len(now.pictures)
        gone = Verdict("changed", "a picture is gone") if kind == origin else _across(sort, then, kind)
        return gone if is_lost else same
    if sort in ("script", "cells"):
        comparable = kind == origin and not then.is_format_1 and (sort == "script" or bool(was and has))
        if comparable and (sort, kind) == ("cells", "pdf"):  # A row may have been cut by the end of a page.
            return Verdict("unread", "the blank cells of its table are not where they were")
        return differs if comparable else same
    if sort == "white":
        if then.is_format_1 or (kind != origin and (bool(was) == bool(has) or not has or origin == "text")):
            return same
        return differs if kind == origin else _across(sort, then, kind)
    as_printed = kind != origin and now.digest != then.words and not is_flat
    if (as_printed and sort != "footnote") or (is_flat and sort == "footnote" and kind == "pdf"):
        return same
    if then.is_format_1 and origin != "text":
        return Verdict(
            "no_clean_fingerprint", f"its fingerprint is of format 1, which cannot see {_NOUNS[sort]}"
        )
    if kind != origin and (sort == "equation" or not has):
        return _across(sort, then, kind)
    return differs
