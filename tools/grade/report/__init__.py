"""The last stage: the pages, the feedback to send back, and the gradebook."""
