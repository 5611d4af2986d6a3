"""Amounts and counts as people read them."""

from decimal import ROUND_HALF_UP, Decimal

MINUS = "\N{MINUS SIGN}"


def money(amount: Decimal | int | float, symbol: str = "$", *, signed: bool = False) -> str:
    """To the cent, half away from zero. ``signed`` gives an increase its plus sign."""
    rounded = Decimal(str(amount)).quantize(Decimal("0.01"), ROUND_HALF_UP)
    sign = MINUS if rounded < 0 else "+" if signed and rounded else ""
    return f"{sign}{symbol}{abs(rounded):,.2f}"


def short_money(amount: float, symbol: str = "$") -> str:
    """A round figure for an axis, such as ``$2.5k``."""
    sizes = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
    size, suffix = next((each for each in sizes if abs(amount) >= each[0]), (1, ""))
    figure = abs(amount) / size
    digits = f"{figure:g}" if suffix or figure == round(figure) else f"{figure:.2f}"
    return f"{MINUS if amount < 0 else ''}{symbol}{digits}{suffix}"


def capital(text: str) -> str:
    """With a first capital, and any others kept."""
    return text[:1].upper() + text[1:]
