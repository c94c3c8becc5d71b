"""Named users, their roles and passwords, and the sessions and API tokens by which requests identify them."""
