"""The errors that the desk answers with. The text is for the person at the desk, and `details` for their program."""

from jrtjax.problem.errors import JrtjaxError


class DeskError(JrtjaxError):
    status = 400

    def __init__(self, message: str, **details: object) -> None:
        super().__init__(message)
        self.details = details


class NotFound(DeskError):
    status = 404


class Refused(DeskError):
    """There is no room, or a rule would be broken."""

    status = 409


class Stale(DeskError):
    """The day has changed since the view that an edit was made on."""

    status = 412


class BadInput(DeskError):
    status = 422


class NotStored(DeskError):
    status = 507


class Busy(DeskError):
    """Asking again later will succeed."""

    status = 503
