//! The shipped policy whose conditions are CEL.
