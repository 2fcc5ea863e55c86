//! Consequence-based saturation of class hierarchies.
