"""The second stage: students' notebooks are run and judged.

`marks` turns each notebook into a `program`, and `launch` sends them all to another
process, the `server`. That forks once for each, and there `rerun` does the work.
"""
