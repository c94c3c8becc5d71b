"""The errors that a user can cause or correct. Their text is written for that user."""


class JrtjaxError(Exception):
    """Base of every error that jrtjax raises on purpose."""


class InputError(JrtjaxError, ValueError):
    """A file, value or option is wrong. The command exits with 2."""


class OutsideServiceError(JrtjaxError):
    """A server that we were asked to use failed. The command exits with 3."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)
