"""The first files of an amendment or a rulebook."""
