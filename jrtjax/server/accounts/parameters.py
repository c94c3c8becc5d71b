"""How the routes reach the accounts."""

from typing import Annotated

from fastapi import Depends, Request

from jrtjax.server.accounts.store import Accounts


async def _accounts(request: Request) -> Accounts:
    return request.app.state.accounts


TheAccounts = Annotated[Accounts, Depends(_accounts)]
