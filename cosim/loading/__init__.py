"""From a study's file to its checked components, with the files, FMUs and Python code that it names."""
