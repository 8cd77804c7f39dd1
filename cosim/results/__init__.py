"""What a run gives: figures, files and the report."""
