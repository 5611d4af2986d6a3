"""What an amendment, a scenario or a command line can name in a bundled edition."""

from pathlib import Path


def declarations_and_files(edition):
    """The suite's only use of internal modules."""
    from tariff.language.checking.checker import load
    from tariff.language.editions.library import Library

    found = load(Library(None), edition, ()).edition
    return found.declarations.values(), [Path(file.path) for file in found.files]


def names_in(edition):
    declarations, files = declarations_and_files(edition)
    names = {f"recipe {path.stem}" for file in files for path in file.parents[1].glob("samples/*.toml")}
    for each in declarations:
        name = f"{each.keyword} {each.name}"
        names.add(name)
        names |= {f"{name} key {key.column}" for key in getattr(each, "keys", ())}
        for word, parts in (("column", "columns"), ("member", "members"), ("option", "options")):
            names |= {f"{name} {word} {part.name}" for part in getattr(each, parts, ())}
        if each.keyword == "reading":
            names.add(f"{name} default {each.default}")
        if each.keyword == "output":
            names.add(f"{name} to {each.file}")
    return names


def read_names(path):
    """The file lists each name once, beneath the editions that have it."""
    found = {}
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        heading, *names = block.splitlines()
        for edition in heading.strip("[]").split():
            found.setdefault(edition, set()).update(names)
    return found
