"""What lets one equation serve numbers, arrays and cells: expressions, the glossary and input checks."""
