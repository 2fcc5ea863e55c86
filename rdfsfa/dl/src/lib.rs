//! The SROIQ(D) calculus and the reasoning tasks built on it.
