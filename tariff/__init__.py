"""Electricity market tariffs as executable, tested and cited rule files."""
