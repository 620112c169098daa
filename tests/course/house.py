"""The notebooks that our house style binds. An instructor's own are not among them."""

from tests.released import NAMES
from tools.course import COURSE, LECTURES

_RELEASED = {name for names in NAMES.values() for name in names}

OURS = [path for path in COURSE if path.name in _RELEASED]
OUR_LECTURES = [path for path in LECTURES if path in OURS]
