"""A solved plant, written out for people."""
