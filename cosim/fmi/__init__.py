"""FMUs: ours going out, and other people's coming in."""
