"""The one way in for users' text and tables."""
