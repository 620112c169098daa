"""Mark a class's copies of one lecture or lab, and get the marks to its platform.

`grade` and `gradebook` are the two commands. They go through four stages, each of
which uses only those before it:

    collect     a download becomes students and their work
    mark        their notebooks are run and judged
    sheet       marks and the instructor's edits, in one table that lasts the term
    report      pages, feedback to send back, and the gradebook

Beneath them lie `platforms`, with a file for each teaching platform, and `formats`,
which reads zips, CSV files and names, and knows nothing of marks.
"""
