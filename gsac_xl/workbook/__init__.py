"""Live workbooks: formulas, layout, styles and templates."""
