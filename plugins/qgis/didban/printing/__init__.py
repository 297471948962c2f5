"""Makes print layouts."""
