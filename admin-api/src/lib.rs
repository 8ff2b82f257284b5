//! The admin and AuthZEN routes, the console, and the decisions they share with the proxy.
