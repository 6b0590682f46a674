"""Properties from little data: fractions, group contributions and fits."""
