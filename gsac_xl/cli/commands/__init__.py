"""One module per command, named after it. Each defines a function, or a Typer group, of that same name."""
