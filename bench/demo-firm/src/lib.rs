//! A small warehouse service that trusts the gateway's signed context.
