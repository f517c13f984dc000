//! Tests of the public interface.

mod algebra;
mod differ;
mod literals;
mod ordered;
mod strings;
mod support;
