"""The data of a scenario, held against one edition."""
