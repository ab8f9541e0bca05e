"""`python -m mcrisk` is the command."""

from mcrisk.cli import main

main()
