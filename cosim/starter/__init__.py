"""`init`: from a user's model to a study that runs."""
