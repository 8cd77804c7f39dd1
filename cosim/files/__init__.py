"""The one way in for users' text and tables, and the safe way out for ours."""
