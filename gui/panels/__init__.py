"""The docks and dialogs around the canvas."""
