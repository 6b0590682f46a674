"""One module for each subcommand, named after it.

Its docstring is the help. `configure(parser)` adds its arguments, and `run(arguments)` returns the exit status.
"""
