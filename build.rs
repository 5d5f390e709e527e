//! Sets what the linker needs for each system.

/// What Linux and macOS give a main thread. Windows and WebAssembly would give 1 MiB, and deeply nested files need more.
const STACK_BYTES: u32 = 8 << 20;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=assets/icon.ico");
    println!("cargo::rerun-if-env-changed=ARCWRIGHT_ICON");
    let target = std::env::var("TARGET").unwrap_or_default();
    if target.starts_with("wasm32") {
        println!("cargo::rustc-link-arg-bins=-zstack-size={STACK_BYTES}");
        // Cargo's own `strip` would also take the list of features, which wasm-bindgen reads.
        println!("cargo::rustc-link-arg-bins=--strip-all");
        println!("cargo::rustc-link-arg-bins=--keep-section=target_features");
    } else if target.ends_with("windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}");
        // The icon would also be linked into a program that uses the library, so only a package asks for it.
        #[cfg(windows)]
        if std::env::var_os("ARCWRIGHT_ICON").is_some() {
            winresource::WindowsResource::new()
                .set_icon("assets/icon.ico")
                .compile()?;
        }
    }
    Ok(())
}
