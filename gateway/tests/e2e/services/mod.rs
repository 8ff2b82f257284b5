//! Real programs behind the gateway, and in front of it, set up as the manual says.

mod adoption;
mod django;
mod manual;
mod nginx;
pub mod programs;
mod python_example;
mod stage;
mod tomcat;
