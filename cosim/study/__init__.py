"""The settings of a study file, and their checks. Nothing here opens a file."""
