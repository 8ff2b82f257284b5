//! Write a CBA Gateway policy as one typed function.
