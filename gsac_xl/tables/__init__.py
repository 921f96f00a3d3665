"""Reading users' tables, and writing CSV and JSON."""
