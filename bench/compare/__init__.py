"""Measures the gateway beside nginx, HAProxy, Cerbos and bare pingora, on loopback. Run it with `make bench`."""
