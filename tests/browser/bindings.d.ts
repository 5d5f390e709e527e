// What wasm-bindgen's script gives the page and its workers. It runs the program's `main`.
declare function wasm_bindgen(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
