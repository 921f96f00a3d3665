"""The one exception that users are meant to see."""


class InputError(ValueError):
    """An input cannot be used. The message names it, its value and what is allowed."""
