"""`python -m cosim` is the `geocosim` command."""

from cosim.cli import main

main()
