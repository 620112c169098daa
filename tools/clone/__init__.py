"""The steps of `make update`. tools/update_clone.py runs `pull`, and then `answers`.

`pull` runs before anything is installed. So it, and all that it imports, may use only
the standard library and the modules of mcutils/_course that need no more than that.
"""
