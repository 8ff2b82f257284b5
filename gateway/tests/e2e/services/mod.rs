//! Real programs behind the gateway, and in front of it.
