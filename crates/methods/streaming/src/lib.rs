//! Linear models that take one image at a time.
