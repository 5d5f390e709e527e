//! The `arcwright` program: the editor, or a subcommand.

fn main() -> std::process::ExitCode {
    arcwright::run_program(before_editor)
}

/// Windows gives a console to a program that is started from Explorer. The subcommands need to be a
/// console program, so the editor closes it, unless a shell shares it.
#[cfg(windows)]
fn before_editor() {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(ids: *mut u32, room: u32) -> u32;
        safe fn FreeConsole() -> i32;
    }
    let mut ids = [0; 2];
    // SAFETY: `ids` has the room that is stated.
    if unsafe { GetConsoleProcessList(ids.as_mut_ptr(), ids.len() as u32) } == 1 {
        FreeConsole();
    }
}

/// The Finder names a file to the application's delegate, and not on the command line. That delegate is winit's, which
/// does not listen, cannot be replaced and does not exist yet, so it inherits the method from its base class.
#[cfg(all(target_os = "macos", feature = "gui"))]
fn before_editor() {
    use objc2::runtime::{AnyObject, Imp, NSObject, Sel};
    use objc2::{ClassType, ffi, sel};
    use objc2_foundation::{NSArray, NSURL};

    type Method = extern "C-unwind" fn(*mut AnyObject, Sel, *mut AnyObject, &NSArray<NSURL>);
    extern "C-unwind" fn open(_: *mut AnyObject, _: Sel, _: *mut AnyObject, urls: &NSArray<NSURL>) {
        for path in urls.iter().filter_map(|url| url.path()) {
            arcwright::send_to_editor(path.to_string().into());
        }
    }
    // SAFETY: `open` has the signature that AppKit documents for this selector, and that the encoding states.
    unsafe {
        let class = std::ptr::from_ref(NSObject::class()).cast_mut();
        let method = std::mem::transmute::<Method, Imp>(open);
        ffi::class_addMethod(
            class,
            sel!(application:openURLs:),
            method,
            c"v@:@@".as_ptr(),
        );
    }
}

#[cfg(not(any(windows, all(target_os = "macos", feature = "gui"))))]
fn before_editor() {}
