//! Results for people and for other programs.

pub mod codegen;
pub mod export;
pub mod html;
pub mod picture;
pub mod review;
