"""The physics that blocks share or that is too long for a block's own module."""
