use std::sync::Arc;

use super::{Packer, Portable, Shared, Unpacker};

#[derive(Debug, PartialEq)]
#[macro_rules_derive(Portable!)]
enum Sample<const D: usize> {
    Empty,
    Pair(f64, &'static str),
    Named {
        place: [f64; D],
        rest: Result<Vec<Option<usize>>, String>,
    },
}

/// The copy that arrives, and the length of its message.
fn send<T: Portable>(value: &T, from: &mut Shared, to: &mut Shared) -> (T, usize) {
    let mut packer = Packer::new(from);
    packer.put(value);
    (Unpacker::new(&packer.bytes, to).take(), packer.bytes.len())
}

#[test]
fn every_form_of_variant_arrives_unchanged() {
    let samples = vec![
        Sample::Pair(f64::MIN_POSITIVE / 3.0, "κ"),
        Sample::Empty,
        Sample::Named {
            place: [0.1, -1e300],
            rest: Ok(vec![None, Some(usize::MAX)]),
        },
        Sample::Named {
            place: [f64::INFINITY, 0.0],
            rest: Err("none".to_owned()),
        },
    ];
    assert_eq!(
        send(&samples, &mut Shared::of_page(), &mut Shared::of_worker()).0,
        samples
    );
}

#[test]
fn a_shared_value_travels_once_and_comes_back_as_itself() {
    let (page, worker) = (&mut Shared::of_page(), &mut Shared::of_worker());
    let large = Arc::new(vec![0.5; 1000]);
    let (there, length) = send(&[large.clone(), large.clone()], page, worker);
    assert!(Arc::ptr_eq(&there[0], &there[1]) && (8000..8100).contains(&length));

    let twin = Arc::new(Vec::clone(&large));
    let ([back, other], _) = send(&[there[0].clone(), twin], worker, page);
    assert!(Arc::ptr_eq(&back, &large) && !Arc::ptr_eq(&other, &large));
    assert_eq!(send(&other, page, worker).1, size_of::<u64>());
}

#[test]
fn empty_slices_of_two_types_are_not_confused() {
    let empties = (
        Arc::<[u8]>::default(),
        (Arc::<str>::default(), Arc::<[f64]>::default()),
    );
    let (page, worker) = (&mut Shared::of_page(), &mut Shared::of_worker());
    assert_eq!(
        send(&(empties.clone(), 7_u32), page, worker).0,
        (empties, 7)
    );
}

#[test]
fn what_the_page_has_dropped_is_freed_on_both_sides() {
    let (page, worker) = (&mut Shared::of_page(), &mut Shared::of_worker());
    let kept = Arc::new(1.0);
    let (copies, _) = send(&[kept.clone(), Arc::new(2.0)], page, worker);
    let copies = copies.map(|copy| Arc::downgrade(&copy));
    page.release();
    worker.forget(&page.hold());
    assert_eq!(copies.map(|copy| copy.upgrade()), [Some(kept), None]);
}
