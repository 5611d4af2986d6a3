"""Writes a Word equation on one line, with all of its structure."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from tariff.analysis.sources.documents.details import Detail
from tariff.analysis.sources.documents.word.parts import MATH, is_on, shown_children, value

_ATOM = re.compile(r"[^\W_]+|[\d.,]+|.?")
_INTEGRAL, _ROOT = "\u222b", "\u221a"
_JOINT = "\0"
"""Sets a structure off: a space between two operands, and otherwise nothing."""
_SAME = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2217": "*", "\u2061": None, "\u200b": None})


def equation(element: Element, text_of: Callable[[Element], str], *, is_before: bool) -> Detail:
    """``text_of`` reads a run. The hash has every operand in brackets, and people see only those needed."""
    exact, shown = (_Writer(text_of, is_before, is_exact).row(element) for is_exact in (True, False))
    exact = re.sub(rf"[\s{_JOINT}]", "", "".join(map(_plain, exact)))
    shown = re.sub(rf"(?<=[\w)]){_JOINT}+(?=[^\W_]|\()", " ", shown).replace(_JOINT, "")
    return Detail("equation", exact, " ".join(shown.split()))


@dataclass(frozen=True)
class _Writer:
    text_of: Callable[[Element], str]
    is_before: bool
    is_exact: bool

    def row(self, parent: Element) -> str:
        return "".join(self._one(each) for each in self._children(parent))

    def _children(self, parent: Element) -> Iterator[Element]:
        return (
            each for each in shown_children(parent, is_before=self.is_before) if not each.tag.endswith("Pr")
        )

    def _operand(self, text: str) -> str:
        text = text.strip().strip(_JOINT)
        if self.is_exact:
            return f"{{{text[1:-1] if _is_bracketed(text) else text}}}"
        return text if _ATOM.fullmatch(text) or _is_bracketed(text) else f"({text})"

    def _one(self, it: Element) -> str:
        tag = it.tag.removeprefix(MATH)
        if tag == "r":
            return self.text_of(it).translate(_SAME)
        gone = "ins" if self.is_before else "del"
        if it.find(f"{it.tag}Pr/{MATH}ctrlPr//{gone}") is not None:  # The structure is struck, not its parts.
            return self.row(it)
        parts = [(each.tag.removeprefix(MATH), self._one(each)) for each in self._children(it)]
        bare, items = dict(parts), [text for _, text in parts]

        def part(name: str, mark: str = "") -> str:
            return mark + self._operand(bare[name]) if bare.get(name, "").strip() else ""

        def setting(name: str, usual: str = "") -> str:
            found = value(it, f"{it.tag}Pr/{MATH}{name}")
            return usual if found is None else found

        scripts = part("sub", "_") + part("sup", "^")
        match tag:
            case "f":
                bar = " over " if setting("type") == "noBar" else "/"
                return f"{_JOINT}{part('num')}{bar}{part('den')}{_JOINT}"
            case "d":
                return setting("begChr", "(") + setting("sepChr", "|").join(items) + setting("endChr", ")")
            case "sSub" | "sSup" | "sSubSup":
                return part("e") + scripts + _JOINT
            case "sPre":
                return f"{_JOINT}{scripts} {part('e')}"
            case "nary":
                limits = [
                    part(n, mark)
                    for n, mark in (("sub", "_"), ("sup", "^"))
                    if not is_on(setting(f"{n}Hide", "0"))
                ]
                return f"{setting('chr', _INTEGRAL)}{''.join(limits)} {part('e')}{_JOINT}"
            case "rad":
                degree = "" if is_on(setting("degHide", "0")) else bare.get("deg", "")
                return f"{_ROOT}{f'[{degree}]' if degree else ''}{part('e')}{_JOINT}"
            case "func":
                return f"{bare.get('fName', '')}{'' if _is_bracketed(bare.get('e', '')) else ' '}{part('e')}"
            case "limLow" | "limUpp":
                return part("e") + part("lim", "_" if tag == "limLow" else "^") + _JOINT
            case "acc" | "groupChr":
                return part("e") + setting("chr", "\u0302" if tag == "acc" else "\u23df")
            case "bar":
                return f"{'overbar' if setting('pos') == 'top' else 'underbar'}({bare.get('e', '')})"
            case "m":
                return f"[{'; '.join(items)}]"
            case "mr":
                return ", ".join(items)
            case "eqArr" | "oMathPara":
                return "; ".join(items)
            case "phant":
                return "".join(items) if is_on(setting("show", "1")) else ""
            case "borderBox":
                struck = any(is_on(setting(f"strike{way}", "0")) for way in ("H", "V", "BLTR", "TLBR"))
                return "" if struck and not self.is_before else "".join(items)
        return "".join(items)


def _plain(character: str) -> str:
    """An italic or bold letter is that letter."""
    is_styled = unicodedata.decomposition(character).startswith("<font>")
    return unicodedata.normalize("NFKC", character) if is_styled else character


def _is_bracketed(text: str) -> bool:
    """Whether one pair of round brackets holds all of it."""
    depth = 0
    for place, each in enumerate(text):
        depth += (each == "(") - (each == ")")
        if depth <= 0:
            return place == len(text) - 1 > 0
    return False
