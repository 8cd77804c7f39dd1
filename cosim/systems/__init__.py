"""All that one kind of plant adds to the shared code, each in one place. Nothing imports these but by name."""
