"""The desk's log. It never holds a path, a body or an error's own text, since any of them may name a rider."""

import logging
import traceback

from jrtjax.server.errors import NotStored

logger = logging.getLogger("jrtjax.server")


def log_failure(doing: str, error: BaseException) -> None:
    if isinstance(error, NotStored):
        logger.error("%s: the database could not be written. Is the disk full?", doing)
        return
    where = "".join(traceback.format_tb(error.__traceback__, limit=-8))
    logger.error("%s failed with %s, at:\n%s", doing, type(error).__name__, where)
