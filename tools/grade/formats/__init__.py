"""Read zips, folders, CSV files and people's names, however they were saved."""
