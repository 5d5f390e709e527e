//! A worker's side of the exchange.

use std::cell::RefCell;

use crate::app::platform::work::{Work, run_guarded};
use crate::fit::Cancel;
use crate::portable::{Packer, Portable, Shared, Unpacker};

/// Carries out the request that was last received. There is one for each type of work. A worker runs the same build
/// as its page, so it finds this function under the same index, and no list of the types is needed.
pub(crate) type Entry = extern "C" fn();

struct Server {
    shared: Shared,
    request: Vec<u8>,
    send: Box<dyn Fn(Vec<u8>)>,
    cancel: Cancel,
}

thread_local!(static SERVER: RefCell<Option<Server>> = const { RefCell::new(None) });

fn with_server<T>(act: impl FnOnce(&mut Server) -> T) -> T {
    SERVER
        .with_borrow_mut(|server| act(server.as_mut().expect("only a worker's own thread serves")))
}

/// Makes this thread a worker, which replies with `send`.
pub(crate) fn serve_with(send: impl Fn(Vec<u8>) + 'static, cancel: Cancel) {
    SERVER.set(Some(Server {
        shared: Shared::of_worker(),
        request: Vec::new(),
        send: Box::new(send),
        cancel,
    }));
}

/// Keeps `request` for its [`Entry`], which is to be called next.
pub(crate) fn receive(request: Vec<u8>) {
    with_server(|server| server.request = request);
}

pub(super) extern "C" fn entry<W: Work<P>, P: Portable>() {
    let (work, cancel) = with_server(|server| {
        let request = std::mem::take(&mut server.request);
        let mut unpacker = Unpacker::new(&request, &mut server.shared);
        let dead: Vec<u64> = unpacker.take();
        unpacker.shared.forget(&dead);
        (unpacker.take::<W>(), server.cancel.clone())
    });
    run_guarded(work, &cancel, &|news| {
        with_server(|server| {
            let mut packer = Packer::new(&mut server.shared);
            packer.put(&news);
            (server.send)(packer.bytes);
        });
    });
}
