"""Start `make grade`."""

import os
import sys

from .stopping import without_traceback

if not hasattr(os, "fork"):
    sys.exit("Grading needs Linux or macOS. On Windows, run it under WSL.")

with without_traceback():
    from .grade import main  # here, since Ctrl-C may come while NumPy is loading

    main(sys.argv[1:])
