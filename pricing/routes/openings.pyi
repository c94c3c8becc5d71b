from collections.abc import Mapping, Sequence

from pricing.routes.open_routes import OpenRoutes

class Openings(OpenRoutes):
    def nearest(
        self, requests: Sequence[Mapping[str, int]], keep: bool = False
    ) -> list[tuple[int, int, int, int]] | None: ...
