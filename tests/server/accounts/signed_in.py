"""Users for tests, whose passwords hash cheaply."""

from unittest import mock

from argon2 import PasswordHasher, profiles

from jrtjax.server.accounts import passwords

PASSWORD = "correct horse"


def cheap_hashes():
    """A context in which a hash takes microseconds. A real one takes a tenth of a second."""
    return mock.patch.object(passwords, "HASHER", PasswordHasher.from_parameters(profiles.CHEAPEST))


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def log_in(caller, name, password=PASSWORD):
    return caller.http.post("/api/sessions", json={"name": name, "password": password}, headers={"Authorization": ""})


def signed_in(caller, role, name=None):
    """The headers of a new user's session. The user is named after the role, unless `name` is given."""
    with cheap_hashes():
        added = caller.http.post("/api/users", json={"name": name or role, "role": role, "password": PASSWORD})
        assert added.status_code == 201, added.text
        return bearer(log_in(caller, name or role).json()["token"])
