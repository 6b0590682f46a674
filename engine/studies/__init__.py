"""Many solves of one plant: sweeps and optimisation."""
