"""A made-up course that is small enough to read, and needs no kernel."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mcutils._course.work import STAMP, stamp

PROSE = "# A lecture\n\nFirst.\n\nSecond.\n\nThird."
STUB = "def double(x):\n    return ..."
ANSWER = "def double(x):\n    return x + x"
CALL = 'mcutils.check.exercise("a", "double")'
SOLUTION = """<details>
<summary>Solution</summary>

Multiply, says {}.

```python
def double(x):
    return 2 * x
```

</details>"""


def lecture(name="a", **sources):
    cells = [
        new_markdown_cell(PROSE, id="prose"),
        new_code_cell("rate = 1", id="model"),
        new_code_cell("print(rate)", id="figure"),
        new_markdown_cell("## 1. Double it", id="prompt"),
        new_code_cell(STUB, id="stub", metadata={"tags": ["exercise"], "stub": STUB}),
        new_code_cell(CALL, id="check", metadata={"tags": ["check"]}),
        new_markdown_cell("A hint.", id="hint"),
        new_markdown_cell(
            SOLUTION.format(name), id="solution", metadata={"tags": ["solution"]}
        ),
        new_code_cell("listed = 1", id="tally"),
    ]
    notebook = new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    return stored(edit(notebook, **sources))


def cell(notebook, key):
    return next(each for each in notebook.cells if each.id == key)


def edit(notebook, **sources):
    for key, source in sources.items():
        cell(notebook, key).source = source
    return notebook


def stored(notebook):
    """As `make notebooks` leaves it: stamped, with an output that any edit moves."""
    notebook.metadata[STAMP] = stamp(notebook)
    printed = new_output("stream", text=json.dumps(stamp(notebook)))
    cell(notebook, "figure").outputs = [printed]
    return notebook


def texts(path):
    """Each cell's text by its id, from a file that must be a valid notebook."""
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return {each.id: each.source for each in notebook.cells}


def settings(notebooks, solutions=None):
    text = f'title = "A"\ninstructor = ""\nterm = ""\nnotebooks = {notebooks}\n'
    return text if solutions is None else f"{text}solutions = {solutions}\n"
