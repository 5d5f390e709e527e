//! Decompresses the editor in the browser. `page.js` fills the buffer, calls `decompress`, and reads the buffer again.

use std::cell::RefCell;
use std::io::Read;

use lzma_rust2::XzReader;

thread_local!(static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// Gives the buffer this length, and returns its address.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|bytes| {
        bytes.resize(length, 0);
        bytes.as_mut_ptr()
    })
}

/// Returns the new length of the buffer, or zero if it was damaged.
#[unsafe(no_mangle)]
extern "C" fn decompress() -> usize {
    let packed = BUFFER.take();
    BUFFER.with_borrow_mut(|bytes| {
        XzReader::new(&packed[..], false)
            .read_to_end(bytes)
            .unwrap_or(0)
    })
}
