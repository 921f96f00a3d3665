"""`python -m gsac_xl` is the gsac command."""

from gsac_xl.cli import main

main()
