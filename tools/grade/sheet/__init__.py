"""The third stage: marks and the instructor's edits, in one table that lasts the term.

The sheet is a CSV file that the instructor edits. Beside it, the `record` remembers
what we found and what we wrote, so that any cell which differs is known for an edit.
Start with `storage.open_sheet`, which names the steps.
"""
