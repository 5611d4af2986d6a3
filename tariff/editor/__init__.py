"""What an editor asks about rule files that are being typed. ``server`` is where to start."""
