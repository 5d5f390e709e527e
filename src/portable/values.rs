//! Makes the types of the standard library, and of the crates that we use, portable.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use imbl::OrdMap;
use nalgebra::SVector;
use smallvec::SmallVec;

use super::{Packer, Portable, Unpacker};

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Portable for $type {
            fn pack(&self, packer: &mut Packer) {
                packer.bytes.extend_from_slice(&self.to_le_bytes());
            }

            fn unpack(unpacker: &mut Unpacker) -> Self {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(unpacker.take_bytes(size_of::<Self>()));
                Self::from_le_bytes(bytes)
            }
        }
    )*};
}

numbers!(u16, u32, u64, usize, f32, f64);

impl Portable for u8 {
    fn pack(&self, packer: &mut Packer) {
        packer.bytes.push(*self);
    }

    fn unpack(unpacker: &mut Unpacker) -> Self {
        unpacker.take_bytes(1)[0]
    }

    fn pack_all(all: &[Self], packer: &mut Packer) {
        packer.bytes.extend_from_slice(all);
    }

    fn unpack_all(count: usize, unpacker: &mut Unpacker) -> Vec<Self> {
        unpacker.take_bytes(count).to_vec()
    }
}

/// Implements `Portable` with these two closures.
macro_rules! portable_by {
    ([$($generics:tt)*] $type:ty, $pack:expr, $unpack:expr) => {
        impl<$($generics)*> Portable for $type {
            fn pack(&self, packer: &mut Packer) {
                let pack: fn(&Self, &mut Packer) = $pack;
                pack(self, packer);
            }

            fn unpack(unpacker: &mut Unpacker) -> Self {
                let unpack: fn(&mut Unpacker) -> Self = $unpack;
                unpack(unpacker)
            }
        }
    };
}

fn pack_option<T: Portable>(value: Option<&T>, packer: &mut Packer) {
    packer.put(&value.is_some());
    if let Some(value) = value {
        packer.put(value);
    }
}

/// Writes a map as a list of pairs.
fn pack_map<'a, K: Portable, V: Portable>(
    pairs: impl ExactSizeIterator<Item = (&'a K, &'a V)>,
    packer: &mut Packer,
) {
    packer.put(&pairs.len());
    for (key, value) in pairs {
        packer.put(key);
        packer.put(value);
    }
}

fn unpack_list<T: Portable, C: FromIterator<T>>(unpacker: &mut Unpacker) -> C {
    unpacker.take::<Vec<T>>().into_iter().collect()
}

/// The same text, for as long as the program runs. Only literals come here, so their number is limited.
fn literal(text: String) -> &'static str {
    thread_local!(static KNOWN: RefCell<HashSet<&'static str>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        let kept = known.get(&*text).copied().unwrap_or_else(|| text.leak());
        known.insert(kept);
        kept
    })
}

portable_by!([](), |_, _| {}, |_| {});
portable_by!([A: Portable, B: Portable] (A, B),
    |(a, b), packer| { packer.put(a); packer.put(b) },
    |unpacker| (unpacker.take(), unpacker.take()));
portable_by!([T: Portable, const N: usize] [T; N],
    |all, packer| T::pack_all(all, packer),
    |unpacker| std::array::from_fn(|_| unpacker.take()));
portable_by!([T: Portable] Option<T>,
    |own, packer| pack_option(own.as_ref(), packer),
    |unpacker| unpacker.take::<bool>().then(|| unpacker.take()));
portable_by!([T: Portable] OnceLock<T>,
    |own, packer| pack_option(own.get(), packer),
    |unpacker| unpacker.take::<Option<T>>().map_or_else(Self::new, Self::from));
portable_by!([T: Portable, E: Portable] Result<T, E>,
    |own, packer| { pack_option(own.as_ref().ok(), packer); own.as_ref().err().inspect(|error| packer.put(*error)); },
    |unpacker| unpacker.take::<Option<T>>().ok_or_else(|| unpacker.take()));
portable_by!([T: Portable] Vec<T>,
    |all, packer| packer.put_slice(all),
    |unpacker| T::unpack_all(unpacker.take(), unpacker));
portable_by!([T: Portable] Box<[T]>, |all, packer| packer.put_slice(all), unpack_list::<T, Self>);
portable_by!([T: Portable, const N: usize] SmallVec<[T; N]>, |all, packer| packer.put_slice(all), unpack_list::<T, Self>);
portable_by!([] String,
    |text, packer| packer.put_slice(text.as_bytes()),
    |unpacker| Self::from_utf8_lossy(&unpacker.take::<Vec<u8>>()).into_owned());
portable_by!([K: Portable + Ord, V: Portable] BTreeMap<K, V>, |map, packer| pack_map(map.iter(), packer), unpack_list::<(K, V), Self>);
portable_by!([K: Portable + Eq + Hash, V: Portable] HashMap<K, V>, |map, packer| pack_map(map.iter(), packer), unpack_list::<(K, V), Self>);
portable_by!([K: Portable + Ord + Clone, V: Portable + Clone] OrdMap<K, V>, |map, packer| pack_map(map.iter(), packer), unpack_list::<(K, V), Self>);
portable_by!([T: Portable] Arc<T>,
    |own, packer| packer.put_shared(own, Packer::put),
    |unpacker| unpacker.take_shared(|unpacker| Arc::new(unpacker.take())));
portable_by!([T: Portable] Arc<[T]>,
    |own, packer| packer.put_shared(own, Packer::put_slice),
    |unpacker| unpacker.take_shared(|unpacker| unpacker.take::<Vec<T>>().into()));
portable_by!([] Arc<str>,
    |own, packer| packer.put_shared(own, |packer, text| packer.put_slice(text.as_bytes())),
    |unpacker| unpacker.take_shared(|unpacker| unpacker.take::<String>().into()));

portable_as!(for bool => u8, |own| u8::from(*own), |byte| byte != 0);
portable_as!(for &'static str => String, |own| (*own).to_owned(), literal);
portable_as!(for Range<usize> => [usize; 2], |own| [own.start, own.end], |[start, end]| start..end);
portable_as!(for Duration => (u64, u32), |own| (own.as_secs(), own.subsec_nanos()), |(seconds, nanoseconds)| Self::new(seconds, nanoseconds));
portable_as!([T: Portable] for Box<T> => T, |own| **own, Self::new);
portable_as!([T: Portable + Ord + Clone] for BTreeSet<T> => Vec<T>, |own| own.iter().cloned().collect(), Self::from_iter);
portable_as!([const D: usize] for SVector<f64, D> => [f64; D], |own| own.data.0[0], Self::from);
// A browser names its files in Unicode.
portable_as!(for PathBuf => String, |own| own.to_string_lossy().into_owned(), Self::from);
// The message of an error has its cause in words, and the window reads no more than that.
portable_as!(for ErrorKind => (), |_| (), |()| Self::Other);
