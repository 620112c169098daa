"""The first stage: a download becomes students and their work."""
