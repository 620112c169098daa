"""Commands that build and check the course; the Makefile calls them."""

import os
import sys

# Every kernel that a command or a test starts then ignores a personal matplotlibrc.
os.environ["MATPLOTLIBRC"] = os.devnull

# nbformat would import this by way of jsonschema, at a second for every command. It
# checks web addresses, which nothing here asks for, and jsonschema can do without it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
