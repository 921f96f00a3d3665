"""Laboratory results against criteria."""
