"""Compiled functions of floats and arrays. Only `Thermo` and `equilibrium` call them."""
