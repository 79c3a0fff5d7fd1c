"""Tools for the authors of plugins: the commands `new`, `check`, `measure` and `index`.

No comparison needs them. They ship in the kernel's wheel and, like it, have no public names of their own.
"""
