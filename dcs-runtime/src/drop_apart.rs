//! Keeps a value's drop code out of the code of whatever holds it.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// A value that may own memory. Its default owns none.
pub(crate) trait Owner: Default {
    /// Whether there is nothing to free.
    fn owns_nothing(&self) -> bool;
}

impl<T> Owner for Option<Box<T>> {
    #[inline(always)]
    fn owns_nothing(&self) -> bool {
        self.is_none()
    }
}

/// A `T` that one function frees, and that never unwinds as it is dropped.
///
/// Thousands of generated functions drop extension data or an error. Each would have a copy of
/// that code, and a second one for the case that the first panics.
#[derive(Clone, Default)]
pub(crate) struct DropApart<T: Owner>(ManuallyDrop<T>);

impl<T: Owner> DropApart<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }
}

impl<T: Owner> Drop for DropApart<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // The ABI tells the compiler that no call unwinds.
        #[inline(never)]
        extern "C" fn free<T: Default>(value: &mut T) {
            drop(std::mem::take(value));
        }
        if !self.0.owns_nothing() {
            free::<T>(&mut self.0);
        }
    }
}

impl<T: Owner> Deref for DropApart<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Owner> DerefMut for DropApart<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
