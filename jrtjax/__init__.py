"""Paratransit scheduling: shifts and routes together, with a proven bound."""
