"""The routes, put together behind the guards."""

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer

from jrtjax.server.access import Access
from jrtjax.server.days.desk import Desk
from jrtjax.server.features import install_features
from jrtjax.server.web.answers import Json, answer_errors, problems
from jrtjax.server.web.guards import Guards
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.routes import bookings, changes, days, dispatch, files, imports, pages, publishing, setup, solves
from jrtjax.version import __version__

_ANY_ROUTE = problems(
    _401="No token, or a wrong one", _422="Bad input", _507="It could not be stored, and was not done"
)


def create_app(desk: Desk, access: Access) -> FastAPI:
    app = FastAPI(
        title="The jrtjax desk",
        version=__version__,
        openapi_url="/api/openapi.json",
        # Those pages would fetch their scripts from outside.
        docs_url=None,
        redoc_url=None,
        # Traces and their logs would carry paths and bodies to wherever the environment says.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        redirect_slashes=False,
        default_response_class=Json,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.desk = desk
    app.add_middleware(Guards, access=access)
    answer_errors(app)

    @app.get("/api/health")
    @allow(Audience.PUBLIC)
    async def health() -> dict[str, str]:
        """Needs no token."""
        return {"status": "ready"}

    # The guards ask for the token. This only says so in the description.
    described = [Depends(HTTPBearer(auto_error=False))]
    for routes in bookings, days, files, imports, publishing, setup, solves, changes, dispatch:
        app.include_router(routes.router, dependencies=described, responses=_ANY_ROUTE)
    install_features(desk, app)
    app.include_router(pages.router)
    return app
