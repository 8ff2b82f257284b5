//! The policy that ships with the gateway.
