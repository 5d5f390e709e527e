//! Writes values as bytes and reads them again. A shared value travels once, and is a number from then on.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Weak};

pub(crate) trait Portable: Sized + 'static {
    fn pack(&self, packer: &mut Packer);

    /// Panics unless the next bytes are those that `pack` wrote.
    fn unpack(unpacker: &mut Unpacker) -> Self;

    fn pack_all(all: &[Self], packer: &mut Packer) {
        for each in all {
            each.pack(packer);
        }
    }

    fn unpack_all(count: usize, unpacker: &mut Unpacker) -> Vec<Self> {
        (0..count).map(|_| unpacker.take()).collect()
    }
}

/// What tells one shared value from all others. An empty slice has the same address whatever its type.
type Address = (usize, TypeId);

fn address_of<T: ?Sized + 'static>(value: &Arc<T>) -> Address {
    (Arc::as_ptr(value).addr(), TypeId::of::<T>())
}

/// A shared value of any type.
trait AnyHeld: Any {
    /// Keeps it alive, and returns whether it still was.
    fn hold(&mut self) -> bool;
    fn release(&mut self);
}

struct Held<T: ?Sized> {
    /// This also keeps its address from being used again.
    weak: Weak<T>,
    strong: Option<Arc<T>>,
}

impl<T: ?Sized + 'static> AnyHeld for Held<T> {
    fn hold(&mut self) -> bool {
        self.strong = self.weak.upgrade();
        self.strong.is_some()
    }

    fn release(&mut self) {
        self.strong = None;
    }
}

/// The shared values that a page and one of its workers both have. Each side keeps one of these.
pub(crate) struct Shared {
    numbers: HashMap<Address, u64>,
    values: HashMap<u64, (Address, Box<dyn AnyHeld>)>,
    /// The page gives out even numbers and the worker odd ones, so that messages may cross.
    next: u64,
}

impl Shared {
    pub fn of_page() -> Self {
        Self::starting_at(0)
    }

    pub fn of_worker() -> Self {
        Self::starting_at(1)
    }

    fn starting_at(next: u64) -> Self {
        Self {
            numbers: HashMap::new(),
            values: HashMap::new(),
            next,
        }
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Lets the values die once nothing else uses them. The other side must have nothing more to say of them.
    pub fn release(&mut self) {
        for (_, held) in self.values.values_mut() {
            held.release();
        }
    }

    /// Undoes [`Self::release`]. Returns the numbers of those that have died, which the other side must forget.
    pub fn hold(&mut self) -> Vec<u64> {
        let dead: Vec<u64> = self
            .values
            .iter_mut()
            .filter_map(|(number, (_, held))| (!held.hold()).then_some(*number))
            .collect();
        self.forget(&dead);
        dead
    }

    pub fn forget(&mut self, numbers: &[u64]) {
        for number in numbers {
            if let Some((address, _)) = self.values.remove(number) {
                self.numbers.remove(&address);
            }
        }
    }

    fn insert<T: ?Sized + 'static>(&mut self, number: u64, value: &Arc<T>) {
        let held = Held {
            weak: Arc::downgrade(value),
            strong: Some(value.clone()),
        };
        self.insert_any(number, address_of(value), Box::new(held));
    }

    fn insert_any(&mut self, number: u64, address: Address, held: Box<dyn AnyHeld>) {
        self.numbers.insert(address, number);
        self.values.insert(number, (address, held));
    }

    fn get<T: ?Sized + 'static>(&self, number: u64) -> Option<Arc<T>> {
        let held: &dyn Any = &*self.values.get(&number)?.1;
        held.downcast_ref::<Held<T>>()?.weak.upgrade()
    }
}

pub(crate) struct Packer<'a> {
    pub bytes: Vec<u8>,
    shared: &'a mut Shared,
}

impl<'a> Packer<'a> {
    pub fn new(shared: &'a mut Shared) -> Self {
        Self {
            bytes: Vec::new(),
            shared,
        }
    }

    pub fn put<T: Portable>(&mut self, value: &T) {
        value.pack(self);
    }

    pub(super) fn put_slice<T: Portable>(&mut self, all: &[T]) {
        self.put(&all.len());
        T::pack_all(all, self);
    }

    /// Writes its number, and has `content` write the rest if the other side lacks it.
    pub(super) fn put_shared<T: ?Sized + 'static>(
        &mut self,
        value: &Arc<T>,
        content: fn(&mut Self, &T),
    ) {
        if let Some(&number) = self.shared.numbers.get(&address_of(value)) {
            return self.put(&number);
        }
        let number = self.shared.next;
        self.shared.next += 2;
        self.shared.insert(number, value);
        self.put(&number);
        content(self, value);
    }
}

pub(crate) struct Unpacker<'a> {
    bytes: &'a [u8],
    pub shared: &'a mut Shared,
}

impl<'a> Unpacker<'a> {
    pub fn new(bytes: &'a [u8], shared: &'a mut Shared) -> Self {
        Self { bytes, shared }
    }

    pub fn take<T: Portable>(&mut self) -> T {
        T::unpack(self)
    }

    pub(super) fn take_bytes(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.bytes.split_at(count);
        self.bytes = rest;
        taken
    }

    pub(super) fn take_shared<T: ?Sized + 'static>(
        &mut self,
        content: fn(&mut Self) -> Arc<T>,
    ) -> Arc<T> {
        let number = self.take();
        self.shared.get(number).unwrap_or_else(|| {
            let value = content(self);
            self.shared.insert(number, &value);
            value
        })
    }
}
