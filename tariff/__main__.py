"""``python -m tariff``."""

from tariff.cli import main

main()
