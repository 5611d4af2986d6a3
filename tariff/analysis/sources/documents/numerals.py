"""Counts in the styles that paragraphs are numbered in."""

_ROMAN = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl")),
    *((10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)


def roman(value: int) -> str:
    text = ""
    for worth, numeral in _ROMAN:
        times, value = divmod(value, worth)
        text += numeral * times
    return text


def lettered(value: int) -> str:
    """After z come aa, bb and so on."""
    rounds, place = divmod(value - 1, 26)
    return chr(ord("a") + place) * (rounds + 1)
