"""The methods: equations only, no input or output."""
