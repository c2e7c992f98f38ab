//! Objects with identity.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::fmt::{self, Debug};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock, TryLockError};

use crate::Contract;

/// An object that several places may hold: a contract with `IsReference`, or one named by the
/// `shared` setting. Identity and cycles survive reading and writing.
///
/// Cloning gives another handle to the same object. `==` compares content, and like `Debug` it ends
/// on cycles. A cycle keeps itself alive, as with `Arc`: [`release`] frees it.
///
/// Writing a document locks each object for reading, so drop your own [`Shared::write`] guards first.
///
/// ```
/// use dcs_runtime::Shared;
///
/// let first = Shared::new(vec![1]);
/// let second = first.clone();
/// second.write().push(2);
/// assert_eq!(*first.read(), [1, 2]);
/// assert!(first.ptr_eq(&second));
/// ```
pub struct Shared<T: 'static>(
    // `drop` takes the `Arc`. `ManuallyDrop` ends rustc's drop check, which long chains would overflow.
    ManuallyDrop<Option<Arc<Slot<T>>>>,
);

/// The object behind the handles.
struct Slot<T> {
    value: RwLock<T>,
    blank: fn() -> T,
    is_released: AtomicBool,
}

impl<T: Contract> Shared<T> {
    /// A new object.
    pub fn new(value: T) -> Self {
        let slot = Slot {
            value: RwLock::new(value),
            blank: T::blank,
            is_released: AtomicBool::new(false),
        };
        Self(ManuallyDrop::new(Some(Arc::new(slot))))
    }
}

impl<T> Shared<T> {
    fn slot(&self) -> &Arc<Slot<T>> {
        self.0
            .as_ref()
            .unwrap_or_else(|| unreachable!("only `drop` empties a handle"))
    }

    /// Locks the object for reading.
    pub fn read(&self) -> impl Deref<Target = T> + '_ {
        self.slot()
            .value
            .read()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Locks the object for changing.
    pub fn write(&self) -> impl DerefMut<Target = T> + '_ {
        self.slot()
            .value
            .write()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether two handles are of one object.
    pub fn ptr_eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(self.slot()).addr()
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Contract> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::blank())
    }
}

impl<T: Contract> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

/// Runs a function when it goes out of scope, so that a panic leaves no state behind.
pub(crate) struct Finally<F: FnMut()>(pub(crate) F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

type Comparison = Box<dyn FnOnce() -> bool>;

// A flat document can make a chain of any length, so dropping and comparing queue what they meet
// instead of recursing. Each cell is `Some` while the outermost call is at work.
thread_local! {
    static DROPPING: RefCell<Option<Vec<Box<dyn Any>>>> = const { RefCell::new(None) };
    static RELEASING: Cell<bool> = const { Cell::new(false) };
    static COMPARING: RefCell<Option<Comparing>> = const { RefCell::new(None) };
    static SHOWING: RefCell<Showing> = RefCell::default();
}

/// Drops `value`, and frees every [`Shared`] object that it reaches, cycles included.
///
/// Each such object is reset to its default, which any other handle to it will then see.
pub fn release<T>(value: T) {
    let outer = RELEASING.replace(true);
    let _restore = Finally(|| RELEASING.set(outer));
    drop(value);
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        let Some(slot) = self.0.take() else { return };
        if Arc::strong_count(&slot) > 1
            && RELEASING.get()
            && !slot.is_released.swap(true, Ordering::Relaxed)
        {
            let content = std::mem::replace(
                &mut *slot.value.write().unwrap_or_else(PoisonError::into_inner),
                (slot.blank)(),
            );
            drop_flat(Box::new(content));
        }
        if Arc::strong_count(&slot) == 1 {
            drop_flat(Box::new(slot));
        }
    }
}

fn drop_flat(value: Box<dyn Any>) {
    // This fails only while the thread is ending; the value is then dropped in the usual way.
    let is_outermost = DROPPING.try_with(|queue| {
        let mut queue = queue.borrow_mut();
        let is_outermost = queue.is_none();
        queue.get_or_insert_default().push(value);
        is_outermost
    });
    if is_outermost == Ok(true) {
        let _finish = Finally(|| drop(DROPPING.take()));
        while let Some(next) = DROPPING.with_borrow_mut(|queue| queue.as_mut()?.pop()) {
            drop(next);
        }
    }
}

/// The work of the outermost `==` on this thread.
#[derive(Default)]
struct Comparing {
    /// Pairs that are equal unless a comparison in `waiting` says otherwise.
    assumed: HashSet<(usize, usize)>,
    waiting: Vec<Comparison>,
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        if self.ptr_eq(other) {
            return true;
        }
        let is_outermost = COMPARING.with_borrow_mut(|state| {
            let is_outermost = state.is_none();
            let state = state.get_or_insert_default();
            if state.assumed.insert((self.address(), other.address())) {
                let a = self.clone();
                let b = other.clone();
                state.waiting.push(Box::new(move || *a.read() == *b.read()));
            }
            is_outermost
        });
        if !is_outermost {
            return true;
        }
        let _finish = Finally(|| drop(COMPARING.take()));
        std::iter::from_fn(|| COMPARING.with_borrow_mut(|state| state.as_mut()?.waiting.pop()))
            .all(|compare| compare())
    }
}

/// The objects that the outermost `Debug` on this thread has shown.
#[derive(Default)]
struct Showing {
    numbers: HashMap<usize, usize>,
    depth: usize,
}

/// Shows an object in full once, as `#1 Team { … }`, and after that as `#1`. One that is locked for
/// changing is `#1 <locked>`.
impl<T: Debug> Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DEEPEST: usize = 64;
        let (number, is_new, depth) = SHOWING.with_borrow_mut(|state| {
            let next = state.numbers.len() + 1;
            let number = *state.numbers.entry(self.address()).or_insert(next);
            state.depth += 1;
            (number, number == next, state.depth)
        });
        let _finish = Finally(|| {
            SHOWING.with_borrow_mut(|state| {
                if depth == 1 {
                    *state = Showing::default()
                } else {
                    state.depth -= 1
                }
            })
        });
        write!(f, "#{number}")?;
        match (is_new, depth > DEEPEST) {
            (false, _) => Ok(()),
            (true, true) => f.write_str(" .."),
            (true, false) => match self.slot().value.try_read() {
                Ok(value) => f.write_str(" ").and_then(|()| value.fmt(f)),
                Err(TryLockError::Poisoned(value)) => {
                    f.write_str(" ").and_then(|()| value.get_ref().fmt(f))
                }
                Err(TryLockError::WouldBlock) => f.write_str(" <locked>"),
            },
        }
    }
}
