mod beyond;
mod geometry;
mod numbers;
mod rules;
mod support;
