"""Lets editors follow the relative imports between the five packages. Not shipped."""
